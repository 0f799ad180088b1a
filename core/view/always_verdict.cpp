#include "core/view/guarantee_support.h"
#include "core/view/verdicts.h"

namespace stepscope {

namespace {

void addBound(Verdict& verdict, const theorem::Theorem& found) {
    verdict.brief = "Yes: " + claimOf(found) + (found.convexity > 0 ? ", given m." : " for convex f.");
    verdict.sentence +=
        " At every iteration, " + claimOf(found) + " on every " + classText(found.convexity) + ".";
    verdict.offer = "Theorem";
    verdict.offersTheorem = true;
    verdict.view = "lyapunov";
    verdict.options = {{"show", "proof"}};
}

AlwaysAnswer alwaysAnswerWith(const Study& study, bool awaitsBound, const Task& task) {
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
        const auto theorem =
            awaitsBound ? shown.report(input.problem, task).theorem(convexity)
                        : shown.analyses(task).quickTheorem(input.problem.trustedSmoothness(task), convexity);
        if (theorem && *theorem)
            addBound(verdict, ***theorem);
        else if (theorem)
            verdict.sentence = shown.report(input.problem, task).reasonOfAlways(convexity);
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
    if (shown.plan->underTerm() && found->answer == Converges::Unknown)
        verdict.brief = "Unknown with a term.";
    if (shown.isFlow())
        verdict.brief = notForFlows;
    if (found->answer != Converges::Unknown)
        verdict.limitTo(scopeOfAnalyses(false, shown.run->options().sampling.noisy()));
    if (found->counterexample) {
        verdict.edit = [adopter = FunctionAdopter(study, {.convexity = convexity}, task), id = shown.id,
                        found](Experiment& experiment) {
            showFailure(experiment, id, *found->counterexample, adopter);
        };
    }
    return always;
}

} // namespace

AlwaysAnswer alwaysAnswer(const Study& study, const Task& task) {
    return alwaysAnswerWith(study, true, task);
}

AlwaysAnswer firstAlwaysAnswer(const Study& study, const Task& task) {
    return alwaysAnswerWith(study, false, task);
}

} // namespace stepscope
