#include "core/experiment/worst_function.h"

#include "core/experiment/edits.h"
#include "core/experiment/run_analyses.h"

#include "core/experiment/as_rule.h"
#include "core/experiment/followers.h"
#include <algorithm>

namespace stepscope {
namespace {

Vector multiplied(Vector values, double factor) {
    for (double& value : values)
        value *= factor;
    return values;
}

/// The keys of a run that is the same method on `problem` as it is now. Each value that it would work out
/// otherwise there is written in.
Settings pinnedFor(const RunRecord& run, const Problem& problem, const Task& task) {
    const auto plan = run.plan();
    if (run.settings().has("of"))
        return asWritten(run.settings());
    Settings pinned = run.settings().without({"search_range", "history"});
    if (run.searches())
        pinned.set("a", plan->method().scale());
    Settings there;
    try {
        there = Plan(pinned, problem, {run.options().iterations, false}, task).settings();
    } catch (const InputError&) {
        // The method needs m > 0, but the new function is not strongly convex.
        there = pinned;
    }
    const auto changes = [&](const std::string& key) {
        const Value* const now = plan->settings().find(key);
        return now != nullptr && (!there.has(key) || *there.find(key) != *now);
    };
    const auto takes = [&pinned](std::string_view key) {
        return findParameter(runParameters(pinned), key) != nullptr;
    };
    for (const auto& [key, value] : plan->settings())
        if (key != "search_range" && key != "history" && changes(key) && takes(key))
            pinned.set(key, value);
    // A rule from the library has no key for L, but the same rule has one once it is typed.
    if (changes("L") && !takes("parameters") && plan->settings().number("L") != problem.smoothness(task))
        pinned = asRule(pinned, *plan).value_or(pinned);
    for (const std::string name : {"L", "m"}) {
        if (!changes(name) || takes(name) || !takes("parameters"))
            continue;
        Names names = pinned.valueOr("parameters", Names());
        names.emplace(name, plan->settings().number(name));
        pinned.set("parameters", names);
    }
    return pinned;
}

void replaceNumericalSettings(RunTable& run, const Settings& settings) {
    for (const auto& [key, value] : numericalSettings(run))
        run.erase(key);
    for (const auto& [key, value] : settings)
        run.set(key, value);
}

/// A rule cannot be given a history, so it becomes the same method in typed formulas.
void replaceByRow(Experiment& experiment, std::size_t place, const proof::TailRow& row, double smoothness) {
    const auto texts = [](const Vector& values) {
        Texts formulas;
        std::ranges::transform(values, std::back_inserter(formulas),
                               [](double value) { return exactText(value); });
        return formulas;
    };
    Vector beta = row.gamma;
    if (row.implicit != 0)
        beta.push_back(row.implicit);
    replaceNumericalSettings(experiment.runs[place], {{"name", experiment.runNames()[place]},
                                                      {"method", std::string("custom")},
                                                      {"a", 1 / smoothness},
                                                      {"alpha", texts(row.alpha)},
                                                      {"beta", texts(beta)}});
}

} // namespace

double convexityOf(const Problem& problem, const Task& task) {
    const double share = problem.strongConvexity(task) / problem.trustedSmoothness(task);
    return share > 0 && problem.convexity(task) == Convexity::Convex
               ? std::min(rounded(share, 15), mostConvexity)
               : 0;
}

std::shared_ptr<const Plan> planFor(const RunRecord& run, std::size_t iterations, const Problem& problem,
                                    const Task& task) {
    auto plan = run.plan();
    if (!plan->readsIterations() || iterations == run.options().iterations)
        return plan;
    Settings settings = run.settings();
    if (run.searches())
        settings.set("a", plan->method().scale());
    return std::make_shared<Plan>(settings, problem, Purpose{iterations}, task);
}

FunctionAdopter::FunctionAdopter(const Study& study, const WorstCaseSpec& spec, const Task& task)
    : smoothness_(study.problem->trustedSmoothness(task)), convexity_(spec.convexity),
      stretch_(spec.start == StartBound::Gap ? 1 / std::sqrt(smoothness_) : 1) {
    const Problem standIn(
        std::make_shared<Interpolant>(Triples{1, {0}, {0}, {0}, smoothness_, spec.convexity * smoothness_}));
    for (std::size_t i = 0; i < study.runs.size(); ++i)
        pins_.push_back({study.experiment.runs[i].id, study.runs[i]->settings(),
                         pinnedFor(*study.runs[i], standIn, task)});
}

void FunctionAdopter::adopt(Experiment& experiment, const Triples& function, std::size_t iterations,
                            const Planes& term) const {
    const Vector points = multiplied(function.points, stretch_);
    useObjective(
        experiment,
        {{"kind", std::string("interpolated")},
         {"dimension", static_cast<double>(function.dimension)},
         {"smoothness", smoothness_},
         {"strong_convexity", function.strongConvexity * smoothness_},
         {"points", points},
         {"gradients", multiplied(function.gradients, smoothness_ * stretch_)},
         {"values", multiplied(function.values, smoothness_ * stretch_ * stretch_)},
         {"start", Vector(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(function.dimension))}},
        iterations);
    if (term.offsets.empty())
        return;
    experiment.objective.set("term", std::string("planes"));
    experiment.objective.set("slopes", multiplied(term.slopes, smoothness_ * stretch_));
    experiment.objective.set("offsets", multiplied(term.offsets, smoothness_ * stretch_ * stretch_));
}

// Each objective has the class's L and m, so that the runs and the verdicts stay as they are.
void FunctionAdopter::adopt(Experiment& experiment, RunId id, const proof::Counterexample& found) const {
    const auto place = experiment.placeOf(id);
    if (!place)
        return;
    const double least = convexity_ * smoothness_;
    // From this start, f has the same values as for L = 1. So the run is seen to diverge after the same
    // number of iterations.
    const double start = 1 / std::sqrt(smoothness_);
    switch (found.kind) {
    case proof::Counterexample::Kind::Quadratic:
        useObjective(experiment,
                     {{"kind", std::string("spectrum")},
                      {"eigenvalues", Vector{found.right * smoothness_, least}},
                      {"start", Vector{start, 0}},
                      {"L", smoothness_}},
                     found.iterations);
        break;
    case proof::Counterexample::Kind::TwoSlopes:
        useObjective(experiment,
                     {{"kind", std::string("two-slopes")},
                      {"right", found.right * smoothness_},
                      {"left", found.left * smoothness_},
                      {"strong_convexity", least},
                      {"start", Vector{start}},
                      {"L", smoothness_}},
                     found.iterations);
        break;
    case proof::Counterexample::Kind::Cycle:
        adopt(experiment, found.cycle, found.iterations);
        if (methodKindOf(experiment.runs[*place]).procedure)
            replaceByRow(experiment, *place, found.row, smoothness_);
        if (!found.history.empty())
            experiment.runs[*place].set("history", multiplied(found.history, stretch_));
        break;
    }
}

void FunctionAdopter::useObjective(Experiment& experiment, Settings objective, std::size_t iterations) const {
    experiment.objective = std::move(objective);
    experiment.study =
        experiment.study.without({"tolerance", "title", "description", "noise", "batch", "repeats", "seed"});
    experiment.study.set("iterations", static_cast<double>(iterations));
    const Texts names = experiment.runNames();
    for (const auto& [id, given, pinned] : pins_) {
        const auto place = experiment.placeOf(id);
        if (!place || numericalSettings(experiment.runs[*place]) != given)
            continue;
        replaceNumericalSettings(experiment.runs[*place], pinned);
        if (pinned.text("method") != given.text("method"))
            experiment.runs[*place].set("name", names[*place]);
    }
    for (RunTable& run : experiment.runs)
        for (const char* const key : {"history", "noise", "batch"})
            run.erase(key);
    forgetPlacesInPlots(experiment);
}

std::shared_ptr<const Guarantee> requireGuarantee(const Study& study, std::size_t run,
                                                  const WorstCaseSpec& spec, const Task& task) {
    const auto plan = planFor(*study.runs[run], spec.iterations, *study.problem, task);
    const auto convex =
        RunAnalyses(*plan, spec.iterations, task).convex(study.problem->trustedSmoothness(task), spec);
    if (!convex)
        throw InputError(inQuotes(study.experiment.runNames()[run]) +
                         " has no worst case: " + convex.whyNot());
    return convex->guarantee();
}

Experiment experimentOn(const Study& study, const Guarantee& guarantee, const WorstCaseSpec& spec,
                        const Task& task) {
    if (!guarantee.hasFunction(study.problem->trustedSmoothness(task)))
        throw InputError("there is no function to write, since its numbers leave the range of a double; try "
                         "fewer iterations");
    Experiment experiment = study.experiment;
    FunctionAdopter(study, spec, task).adopt(experiment, guarantee.function, spec.iterations, guarantee.term);
    return experiment;
}

std::string proofCsv(const Guarantee& guarantee, const WorstCaseSpec& spec) {
    if (guarantee.upper == infinity)
        throw InputError(
            "there is no certificate to write, since no upper bound passed its check; try fewer iterations");
    // The gradients are numbered from 0, and the proxes from 1.
    const auto point = [&guarantee](std::size_t index) -> std::string {
        if (index == guarantee.points)
            return "*";
        return std::to_string(index < guarantee.termPoints ? index + 1 : index - guarantee.termPoints);
    };
    std::string text = spec.term ? "i,j,weight,function\n" : "i,j,weight\n";
    for (const auto& [i, j, weight] : guarantee.proof) {
        text += point(i) + "," + point(j) + "," + exactText(weight);
        if (spec.term)
            text += std::min(i, j) < guarantee.termPoints ? ",r" : ",f";
        text += "\n";
    }
    return text;
}

std::string proofScript(const Convergence& found, const std::string& name) {
    if (!found.script)
        throw InputError(inQuotes(name) + " has no proof to write. " + found.reason);
    return found.script();
}

} // namespace stepscope
