#pragma once

#include "core/analysis/test_equations.h"
#include "core/method/state_space.h"

namespace stepscope {

/// As `TestEquations::responses`, by running a linear rule's passes. The peak counts both the points of the
/// gradients and the output.
std::vector<Responses> responsesOf(const StateSpace& states, std::span<const double> reaches,
                                   std::span<const std::size_t> stops, const Task& task);

} // namespace stepscope
