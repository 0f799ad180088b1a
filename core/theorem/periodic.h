#pragma once

#include "core/theorem/repeating.h"
#include "core/theorem/theorem.h"

// Theorems for a scheme whose weights repeat, and which `faultOfCentring` has passed. periodic_energy.h has
// their proof.
namespace stepscope::theorem {

/// Nearly the least rate that has a checked proof, for m/L = `convexity`. `tolerance` is a share of 1 − ρ.
std::optional<double> leastRateOf(const RepeatingScheme& scheme, double convexity, double tolerance,
                                  const Task& task);

/// ‖x_n − x*‖² ≤ K·ρ^(2n)·R². K grows without end as ρ falls to the least rate, so ρ is a little above that.
TheoremPointer rateTheorem(const RepeatingScheme& scheme, double convexity, double leastRate,
                           const Task& task);

/// On convex functions, the least gap of the first n iterations is at most K·L·R²/n.
TheoremPointer finiteSumTheorem(const RepeatingScheme& scheme, const Task& task);

} // namespace stepscope::theorem
