#pragma once

#include "core/proof/periodic_proof.h"
#include "core/proof/power_proof.h"

// Python scripts that check a proof again with the standard library alone. Each is a file of
// resources/proofs, with the proof's numbers filled in.
namespace stepscope::proof {

std::string scriptOf(const PeriodicProof& proof);
std::string scriptOf(const PowerProof& proof);

/// The text of resources/proofs/NAME.py.
std::string scriptFile(const std::string& name);

} // namespace stepscope::proof
