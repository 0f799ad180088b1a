#pragma once

#include "core/proof/power_proof.h"

namespace stepscope::proof {

/// A proof that has passed `holds`, with the largest p that is found, in steps of 0.01 up to 2. Without
/// `largest`, any p will do.
std::optional<PowerProof> findPower(const RationalRows& rows, bool largest, const Task& task);

/// A proof of the power hundredths/100 that holds for all t up to `end`.
std::optional<PowerProof> powerProofUpTo(const RationalRows& rows, int hundredths, const Rational& end,
                                         const Task& task);

} // namespace stepscope::proof
