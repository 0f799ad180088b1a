#pragma once

#include "core/objective/objective.h"

namespace stepscope {

/// Looks for a minimum by trust-region Newton–CG, and then checks what that found.
MinimumSearch estimateMinimum(const Objective& objective, std::span<const double> start, const Task& task);

/// How many evaluations and Hessian products a search may take; 0 if too few to be of use.
std::size_t passesForMinimum(const Objective& objective);

MinimumSearch searchGaveUp();
MinimumSearch tooLargeToSearch();

} // namespace stepscope
