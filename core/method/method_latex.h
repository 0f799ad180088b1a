#pragma once

#include "core/method/method.h"

namespace stepscope {

/// The recurrence, its coefficients and its schedule, as an amsmath display.
std::string latexOfMethod(const Method& method);
/// h_n in terms of a and n.
std::string latexOfSteps(const Schedule& schedule);

} // namespace stepscope
