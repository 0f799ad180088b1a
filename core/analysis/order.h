#pragma once

#include "core/base/task.h"
#include "core/method/method.h"

#include <optional>

namespace stepscope {

/// The highest degree of polynomial for which the formula is exact at every n; −1 if not even constants.
struct Order {
    int ownGrid = -1;
    int anyGrid = -1;
    /// For order 0: the factor, the same at every n, by which longer steps would make it order 1.
    std::optional<double> stretch;
    /// Set where later rows could not be judged. All of the above then holds for so many.
    std::optional<std::size_t> rowsCovered;
};

/// Checks each row that `iterations` use, and the tail beyond.
Order orderOf(const Method& method, std::size_t iterations = 0, const Task& task = Task::unwatched());

/// How many of the first `count` rows come before one that moves a minimiser.
std::size_t rowsKeepingMinimiser(const Method& method, std::size_t count, const Task& task);

} // namespace stepscope
