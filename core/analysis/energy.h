#pragma once

#include "core/solver/solver.h"

namespace stepscope {

/// The Lyapunov function E(n) at each iteration of a run, which is repeated for the purpose.
/// `r` is the method's `lyapunovFriction`, and `minimum` must have its point.
Vector lyapunovEnergies(const Objective& objective, std::span<const double> start, const Minimum& minimum,
                        const Runner& runner, double r, const SolverOptions& options, const Task& task);

} // namespace stepscope
