#pragma once

#include "core/base/numbers.h"

#include <functional>

// NLopt's local optimisers. Neither returns anything: the caller sees every point that is tried, and judges
// for itself which was best. Exceptions pass through.
namespace stepscope {

/// A value with its derivatives.
struct Sloped {
    double value = 0;
    Vector slopes;
};

/// The objective, and then the constraints, which must not be positive. Empty where they are not defined.
using SmoothProgram = std::function<std::vector<Sloped>(const Vector&)>;

/// Sequential quadratic programming with BFGS (Kraft's SLSQP), until a step gains less than `tolerance`. Its
/// first step takes the curvature to be 1.
void minimiseSmooth(const SmoothProgram& program, Vector start, std::size_t constraints, double tolerance,
                    int mostEvaluations);

/// Nelder and Mead's simplex, from one of edge `size`, for a function that may jump or be infinite.
void minimiseRough(const std::function<double(const Vector&)>& function, Vector start,
                   const std::vector<Interval>& bounds, double size, int mostEvaluations);

} // namespace stepscope
