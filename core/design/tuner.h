#pragma once

#include "core/design/aim.h"
#include "core/experiment/plan.h"

namespace stepscope {

/// The numbers of a run that can be tuned, each with its present value as the fallback. `a` comes first.
Parameters tunableNumbers(const Plan& plan);

/// Varies these numbers of `run`, and hands over each table that beats all before it. The run is a black box,
/// since its formulas may jump, restart or be nonlinear.
void tuneNumbers(const Settings& run, const Parameters& numbers, const Aim& aim, const Problem& problem,
                 const std::function<void(const Settings&)>& improved, const Task& task);

} // namespace stepscope
