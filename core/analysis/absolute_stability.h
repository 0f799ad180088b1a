#pragma once

#include "core/analysis/limit.h"
#include "core/numerics/polynomial.h"

namespace stepscope {

Polynomial polynomialAt(const Characteristic& characteristic, Complex mu);
double rootModulus(const Characteristic& characteristic, Complex mu);
/// Whether every root is strictly inside the unit circle.
bool isStableAt(const Characteristic& characteristic, Complex mu);
/// Whether some root is outside it by more than rounding explains.
bool hasRootOutside(const Characteristic& characteristic, Complex mu);
/// The μ for which e^(iθ) is a root.
Complex locusAt(const Characteristic& characteristic, double theta);

/// The left end of the stretch of the real axis, from 0, with no root outside the circle; may be −∞.
double realIntervalLeft(const Characteristic& characteristic);
/// The half-angle in degrees of the widest wedge about the negative axis inside the region.
double wedgeAngle(const Characteristic& characteristic);

enum class AbsoluteStability { Stable, Marginal, Unstable, NoLimit };

/// The verdict for μ in [−reach, 0), where reach = La.
AbsoluteStability absoluteStability(const Limit& limit, double reach);
std::string verdictKey(AbsoluteStability verdict);

/// The largest λa that is stable: 0 if none is, infinite if all are, and nothing without a limit.
std::optional<double> stableReach(const Limit& limit);

} // namespace stepscope
