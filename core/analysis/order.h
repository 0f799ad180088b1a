#pragma once

#include "core/method/method.h"

#include <optional>

namespace stepscope {

/// The highest degree of polynomial for which the formula is exact at every n; −1 if not even constants.
struct Order {
    int ownGrid = -1;
    int anyGrid = -1;
    /// For order 0: the factor, the same at every n, by which longer steps would make it order 1.
    std::optional<double> stretch;
};

Order orderOf(const Method& method);

} // namespace stepscope
