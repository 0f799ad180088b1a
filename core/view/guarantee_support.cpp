#include "core/view/guarantee_support.h"

#include <algorithm>

namespace stepscope {

GuaranteeOptions GuaranteeOptions::read(OptionReader& option) {
    return {.iterations = option.count({.key = "n",
                                        .label = "largest N",
                                        .help = "The time grows at least like N³.",
                                        .fallback = 40.0,
                                        .allowed = {1, mostGuaranteedIterations}}),
            .criterion =
                option.choice<Criterion>("measure", "measure", "What is measured after N iterations.",
                                         {{Criterion::Gap, "gap", "f − f*"},
                                          {Criterion::Gradient, "gradient", "‖∇f‖²"},
                                          {Criterion::Distance, "distance", "‖x − x*‖²"}}),
            .start = option.choice<StartBound>("start", "start", "What is known about the start.",
                                               {{StartBound::Distance, "distance", "‖x₀ − x*‖ ≤ 1"},
                                                {StartBound::Gap, "gap", "f(x₀) − f* ≤ 1"}}),
            .strong = option.flag("strong", "strongly convex",
                                  "Only functions that are as strongly convex as the objective.", false)};
}

WorstCaseSpec GuaranteeOptions::specOn(const Problem& problem, const Task& task) const {
    return {iterations, criterion, strong ? convexityOf(problem, task) : 0, start, problem.term() != nullptr};
}

WorstCaseSpec usualSpec(const Study& study, const Task& task) {
    return {std::clamp<std::size_t>(study.options().iterations, 1, usualGuaranteedIterations), Criterion::Gap,
            convexityOf(*study.problem, task), StartBound::Distance, study.problem->term() != nullptr};
}

WorstCaseSpec specInSight(const Study& study, const Task& task) {
    const Settings& view = study.experiment.view;
    if (std::ranges::count(Navigation(view).panes, guaranteeViewKey) == 0)
        return usualSpec(study, task);
    return readOptions<GuaranteeOptions>(view, guaranteeViewKey).specOn(*study.problem, task);
}

ExperimentEdit runningOf(std::shared_ptr<const FunctionAdopter> adopter,
                         std::shared_ptr<const Guarantee> guarantee, std::size_t iterations) {
    return
        [adopter = std::move(adopter), guarantee = std::move(guarantee), iterations](Experiment& experiment) {
            adopter->adopt(experiment, guarantee->function, iterations, guarantee->term);
            bringIntoSight(experiment.view, {"convergence", "trajectory"}, std::string(guaranteeViewKey));
            experiment.study.set("description",
                                 "The objective is now the worst function for this number of iterations. The "
                                 "worst case is where that run's curve ends in Convergence.");
        };
}

void showFailure(Experiment& experiment, RunId id, const proof::Counterexample& found,
                 const FunctionAdopter& adopter) {
    using Kind = proof::Counterexample::Kind;
    const auto place = experiment.placeOf(id);
    if (!place)
        return;
    const std::string name = experiment.runNames()[*place];
    adopter.adopt(experiment, id, found);
    bringIntoSight(experiment.view,
                   found.kind == Kind::Cycle ? Texts{"convergence", "trajectory"} : Texts{"convergence"},
                   "sweep");
    std::string note = "The objective is now a ";
    if (found.kind == Kind::Cycle)
        note +=
            "function on which " + name +
            " cycles. In Trajectory, it goes round the same points for ever, and never reaches the minimum.";
    else
        note += (found.kind == Kind::Quadratic ? "quadratic on which " : "pair of half parabolas on which ") +
                name + " fails. In Convergence, its curve " +
                (found.divergesAt ? "rises without bound." : "does not fall to 0.");
    experiment.study.set("description", note);
}

} // namespace stepscope
