#include "core/experiment/followers.h"
#include "core/view/verdicts.h"
#include "core/view/view_settings.h"

namespace stepscope {

std::optional<Verdict> flowVerdict(const ViewInput& input) {
    const ShownRun& shown = input.selected;
    if (!shown.analyses(input.task).linear())
        return std::nullopt;
    const auto equation = shown.analyses(input.task).ownEquation();
    if (!equation)
        return Verdict{
            Verdict::Tone::Neutral, "No equation", equation.whyNot() + ".", "schedule", {{"show", "alpha"}}}
            .about(Verdict::Topic::Flow, "None is known.");
    Verdict verdict =
        Verdict{Verdict::Tone::Neutral, "Its own equation",
                "as the step shrinks, iteration n comes near its solution at the time " +
                    roundedText(equation->tick, 3) + " n" +
                    (shown.plan->restart() != Restart::None ? ", until the first restart." : "."),
                "trajectory"}
            .about(Verdict::Topic::Flow, equation->text(3));
    const std::string scope = shown.report(input.problem, input.task).scope();
    verdict.limitTo(scope);
    if (scope.empty() && !followerOf(input.request.study.experiment, shown.index)) {
        verdict.offer = "Add it";
        verdict.edit = [id = shown.id, text = equation->text(17),
                        tick = equation->tick](Experiment& experiment) {
            if (experiment.runs.size() >= mostRuns)
                return;
            addOwnFlow(experiment, id, text, tick);
            bringIntoSight(experiment.view, {"convergence", "trajectory"}, "");
        };
    }
    return verdict;
}

} // namespace stepscope
