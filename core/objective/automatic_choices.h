#pragma once

#include "core/objective/objective.h"

// What `start = "auto"` and `L = "auto"` stand for. They suit a function that the user has typed, whose
// curvature may differ greatly from place to place.
namespace stepscope {

class ProximalTerm;

/// The first of a few fixed points at which f is finite and has both a slope and a curvature.
Vector automaticStart(const Objective& objective);

/// A curvature that a trial run from `start` stays well below, if its step is the inverse of that curvature.
/// It is an estimate, and no bound. `term` may be null.
double smoothnessAlongPath(const Objective& smooth, const ProximalTerm* term, const Vector& start,
                           const Task& task);

} // namespace stepscope
