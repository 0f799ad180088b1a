#pragma once

#include "core/theorem/scheme.h"
#include "core/theorem/theorem.h"

namespace stepscope::theorem {

/// F(x_n) − F* ≤ R²/(2(a_0 + … + a_(n−1))), for gradient descent and ISTA with steps of at most 1/L, and for
/// the proximal point method with any steps. The steps must be constant, or a power of n plus a constant.
/// Null for any other method.
TheoremPointer descentTheorem(const Scheme& scheme);

} // namespace stepscope::theorem
