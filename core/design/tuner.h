#pragma once

#include "core/design/design_problem.h"
#include "core/experiment/plan.h"

namespace stepscope {

/// The numbers and lists of a run that can be tuned, each with its present value as the fallback. `a` comes
/// first.
Parameters tunableNumbers(const Plan& plan);

struct TuningObserver {
    std::function<void(const Settings&)> improved;     ///< Takes each table that beats all before it.
    std::function<void(const std::string&)> leftAlone; ///< Takes a sentence on a number that is not varied.
};

/// Varies these numbers of `run`. The run is a black box, since its formulas may jump, restart or be
/// nonlinear.
void tuneNumbers(const Settings& run, const Parameters& numbers, const DesignProblem& target,
                 const Problem& problem, const TuningObserver& observer, const Task& task);

} // namespace stepscope
