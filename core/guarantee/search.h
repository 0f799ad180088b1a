#pragma once

#include "core/guarantee/bounds.h"

namespace stepscope {

/// Solves the program of estimation.h, and hands proofs and functions to `bounds` until they meet.
void tighten(Bounds& bounds, const Method& method, const WorstCaseSpec& spec, const Task& task);

} // namespace stepscope
