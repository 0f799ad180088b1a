#pragma once

#include "core/base/capability.h"
#include "core/experiment/run_record.h"

namespace stepscope {

/// A Python file that needs only NumPy. Its function `points(grad, x0, iterations, f=None, prox=None)`
/// returns the points that the run records, from iteration 0 on.
Capability<std::string> numpyCodeOf(const RunRecord& run, const Problem& problem, const std::string& name,
                                    const Task& task);

} // namespace stepscope
