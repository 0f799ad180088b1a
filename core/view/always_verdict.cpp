#include "core/view/guarantee_support.h"
#include "core/view/verdicts.h"

namespace stepscope {

AlwaysAnswer alwaysAnswer(const Study& study, const Task& task) {
    using Tone = Verdict::Tone;
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const ShownRun& shown = input.selected;
    const double convexity = convexityOf(input.problem, task);
    const auto found = shown.analyses(task).convergence(input.smoothness(), {convexity});
    AlwaysAnswer always{
        found->answer,
        "Not known.",
        {Tone::Neutral, "As n → ∞", found->reason, "sweep", {{"metric", std::string("rate")}}}};
    Verdict& verdict = always.verdict;
    if (found->answer == Converges::Yes) {
        always.text =
            found->rate ? "Yes, on functions with this L and m." : "Yes, on convex functions with this L.";
        verdict.headline = "Proved";
        // The proof says nothing of an objective that may be outside its class.
        if (input.problem.convexity(task) == Convexity::Convex &&
            input.problem.doubtAboutSmoothness(task).empty())
            verdict.tone = Tone::Good;
    } else if (found->answer == Converges::No) {
        always.text = "No.";
        verdict.tone = Tone::Bad;
        verdict.headline = found->counterexample ? "Counterexample" : "Theorem";
    } else if (!shown.analyses(task).rows() || shown.plan->readsIterations()) {
        verdict.view = shown.analyses(task).linear() ? guaranteeViewKey : "convergence";
        verdict.options = {};
    }
    if (found->counterexample) {
        verdict.offer = "Watch it fail";
        verdict.edit = [adopter = FunctionAdopter(study, {.convexity = convexity}, task), id = shown.id,
                        found](Experiment& experiment) {
            adopter.adopt(experiment, id, *found->counterexample);
            bringIntoSight(experiment.view, {"convergence"}, "sweep");
        };
    }
    return always;
}

} // namespace stepscope
