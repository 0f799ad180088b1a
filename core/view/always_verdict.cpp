#include "core/view/guarantee_support.h"
#include "core/view/verdicts.h"

namespace stepscope {

AlwaysAnswer alwaysAnswer(const Study& study, const Task& task) {
    using Tone = Verdict::Tone;
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const ShownRun& shown = input.selected;
    const double convexity = convexityOf(input.problem, task);
    const auto found = shown.report(input.problem, task).always(convexity);
    AlwaysAnswer always{found->answer,
                        {Tone::Neutral,
                         "As n → ∞",
                         found->reason,
                         "sweep",
                         {{"metric", std::string("rate")}},
                         {},
                         Verdict::Topic::Always,
                         "Not known."}};
    Verdict& verdict = always.verdict;
    if (found->answer == Converges::Yes) {
        verdict.brief = found->rate ? "Yes, proved for every f with this L and m."
                                    : "Yes, proved for every convex f with this L.";
        verdict.headline = "Proved";
        // The proof says nothing of an objective that may be outside its class.
        if (input.problem.convexity(task) == Convexity::Convex &&
            input.problem.doubtAboutSmoothness(task).empty())
            verdict.tone = Tone::Good;
    } else if (found->answer == Converges::No) {
        const bool cycles =
            found->counterexample && found->counterexample->kind == proof::Counterexample::Kind::Cycle;
        verdict.brief =
            std::string("No. It ") + (cycles ? "cycles" : "fails") +
            (convexity > 0 && found->counterexample ? " on some f with this L and m." : " on some convex f.");
        verdict.tone = Tone::Bad;
        verdict.headline = found->counterexample ? "Counterexample" : "Theorem";
    } else if (!shown.analyses(task).rows() || shown.plan->readsIterations() || shown.plan->underTerm()) {
        verdict.view = shown.analyses(task).linear() ? guaranteeViewKey : "convergence";
        verdict.options = {};
    }
    if (shown.plan->underTerm())
        verdict.brief = "Unknown with a term.";
    if (shown.isFlow())
        verdict.brief = notForFlows;
    if (found->answer != Converges::Unknown)
        verdict.limitTo(scopeOfAnalyses(false, shown.run->options().sampling.noisy()));
    if (found->counterexample) {
        verdict.edit = [adopter = FunctionAdopter(study, {.convexity = convexity}, task), id = shown.id,
                        found](Experiment& experiment) {
            adopter.adopt(experiment, id, *found->counterexample);
            bringIntoSight(experiment.view, {"convergence"}, "sweep");
        };
    }
    return always;
}

} // namespace stepscope
