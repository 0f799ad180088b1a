#pragma once

#include "core/objective/objective.h"

namespace stepscope {

/// Looks for a minimum by trust-region Newton–CG. Nothing if f keeps falling, or if `passes`
/// evaluations and Hessian products do not settle it.
std::optional<Minimum> estimateMinimum(const Objective& objective, std::span<const double> start,
                                       std::size_t passes, const Task& task);

} // namespace stepscope
