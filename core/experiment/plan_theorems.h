#pragma once

#include "core/experiment/plan.h"
#include "core/proof/convergence.h"
#include "core/theorem/repeating.h"
#include "core/theorem/theorem.h"

namespace stepscope {

/// Looks for the theorems of core/theorem about one plan. It refers to the plan and the task.
class PlanTheorems {
public:
    /// With `scale`, they are about the same method at that step. Its weights must be proportional to a.
    PlanTheorems(const Plan& plan, double smoothness, const Task& task, std::optional<double> scale = {});

    /// The method as the theorems see it.
    [[nodiscard]] const Capability<theorem::Scheme>& scheme() const { return scheme_; }
    /// A theorem of descent.h or momentum.h, or null. These take about a millisecond.
    [[nodiscard]] theorem::TheoremPointer classical() const;
    /// Yes, if weights that repeat have a proof. Otherwise unknown, with the obstacle.
    [[nodiscard]] Convergence byRepeatingWeights(const ConvergenceSpec& spec) const;
    /// The best theorem that a search finds. `rate` is the least one that is proved for this convexity.
    [[nodiscard]] Capability<theorem::TheoremPointer> searched(double convexity,
                                                               std::optional<double> rate) const;
    /// The feature of the method that no proof covers yet, as a sentence. Empty if none stands out.
    [[nodiscard]] std::string obstacle() const;

private:
    [[nodiscard]] Capability<theorem::RepeatingScheme> repeating() const;

    const Plan& plan_;
    const Task& task_;
    double reach_;
    Capability<theorem::Scheme> scheme_;
};

/// The answer yes, with this theorem as its proof.
Convergence provedBy(const theorem::TheoremPointer& found);

} // namespace stepscope
