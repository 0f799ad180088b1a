#pragma once

#include "core/formula/course.h"
#include "core/formula/formula.h"

#include <functional>

struct qd_real;

namespace stepscope {

/// A formula's variables as sequences in n. The first must be n itself.
struct SequenceInputs {
    std::function<Vector(double n)> plain;
    std::function<std::vector<qd_real>(const qd_real& n)> wide;
    Asymptotics others; ///< Of the variables after the first.
};

Asymptotics asymptoticsOf(const Formula& formula, const SequenceInputs& inputs);
/// For a formula in n alone.
Asymptotics asymptoticsOf(const Formula& formula);

} // namespace stepscope
