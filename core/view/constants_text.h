#pragma once

#include "core/objective/problem.h"

// A problem's constants in a few characters. Each sign says whether a value is exact, a bound or an estimate.
namespace stepscope {

/// "L = 2.38,  m = 0".
std::string curvatureText(const Problem& problem, const Task& task);
/// "f* ≈ 0.358847".
std::string minimumText(const Problem& problem, const Task& task);

} // namespace stepscope
