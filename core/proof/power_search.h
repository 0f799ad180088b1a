#pragma once

#include "core/proof/power_proof.h"

namespace stepscope::proof {

/// A proof with the largest p that has one, in steps of 0.01 up to 2. Without `largest`, any p will do. It
/// has passed `holds`.
std::optional<PowerProof> findPower(const RationalRows& rows, bool largest, const Task& task);

} // namespace stepscope::proof
