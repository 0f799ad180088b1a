#pragma once

#include "core/method/method.h"

namespace stepscope {

/// W(N) = max over λ in [0, L] of λ p_N(λ)²/2, for each N in the rising list: the exact worst f − f*
/// after N iterations without restart, on convex quadratics with ‖x_start − x*‖ = 1. It is infinite beyond
/// the range of a double, and NaN once a row has moved off the minimiser.
Vector worstCases(const Method& method, double smoothness, const std::vector<std::size_t>& iterations,
                  const Task& task);

/// L/(2(2N + 1)²), which no first-order method beats.
double worstCaseFloor(double smoothness, std::size_t iterations);

} // namespace stepscope
