#pragma once

#include "core/proof/rational_rows.h"
#include "core/theorem/scheme.h"
#include "core/theorem/theorem.h"

namespace stepscope::theorem {

/// f − f* ≤ K·L·R²/n^p, for a method that proof/power_proof.h has proved with the power `power`. That proof
/// is only for large n, so p may be a little smaller. Null if none was found.
TheoremPointer powerTheorem(const Scheme& scheme, const proof::RationalRows& rows, double power,
                            const Task& task);

} // namespace stepscope::theorem
