#pragma once

#include "core/solver/oracle.h"
#include "core/solver/solver.h"

namespace stepscope {

/// It refers to both arguments.
Calculus calculusOf(const Objective& objective, const Task& task);
/// For f = Σ (right·max(x_i, 0)² + left·min(x_i, 0)²)/2. It has only the implicit step.
Calculus calculusOfSlopes(double right, double left);

/// The oracle for one run on an objective: its batches or its exact gradients, then noise, then its term.
/// `draw` says which of the seed's sequences it gets. It refers to `objective`.
std::unique_ptr<Oracle> oracleFor(const Objective& objective, const Sampling& sampling, std::size_t draw,
                                  const Task& task);

} // namespace stepscope
