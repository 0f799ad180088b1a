#include "core/experiment/plan.h"

#include "core/experiment/run_analyses.h"
#include "core/formula/evaluation.h"
#include "core/solver/step_search.h"

namespace stepscope {
namespace {

double evaluateScale(const std::string& text, const Constants& constants) {
    const Formula formula = Formula(text).bound({"L", "m"});
    const Vector values{formula.uses("L") ? constants.smoothness() : 0,
                        formula.uses("m") ? constants.strongConvexity() : 0};
    const auto scale = evaluate<double>(formula, values);
    if (!(scale > 0 && scale < infinity))
        throw InputError("must be a finite number greater than 0, but " + inQuotes(text) + " is " +
                         exactText(scale) + (formula.uses("m") ? " with m = " + roundedText(values[1]) : ""));
    return scale;
}

Method methodOf(const Settings& run, double scale) {
    return {methodKindOf(run).recurrence(run), scheduleKindOf(run).schedule(run), scale};
}

Interval searchRangeOf(const Vector& range) {
    if (range.size() != 2 || range[0] > range[1])
        throw InputError("search_range", "must be two numbers, the least a and then the greatest");
    if (range[0] < 1e-270 || range[1] > 1e270)
        throw InputError("search_range", "must lie between 1e-270 and 1e270");
    if (candidatesIn({range[0], range[1]}).empty())
        throw InputError("search_range", "holds no candidate of the form i·10ʲ with i from 1 to 9");
    return {range[0], range[1]};
}

Settings resolved(Settings run, const RunOptions& options, const Problem& problem, const Task& task) {
    const Constants constants{[&] { return problem.positiveSmoothness(task); },
                              [&] { return problem.strongConvexity(task); }};
    const MethodKind& kind = *options.method;
    if (options.searches && options.searchRange)
        run.set("a", options.searchRange->low);
    else if (options.searches)
        run.erase("a");
    run = withDefaults(kind.parameters, run);
    if (kind.deriveDefaults)
        kind.deriveDefaults(run, constants);
    run.set("schedule", options.schedule->key);
    run = withDefaults(options.schedule->parameters, run);
    if (!run.has("a") && kind.scale.empty())
        run.set("a", typicalReach(limitOf(methodOf(run, 1), task), 2) / 2 / constants.smoothness());
    run.setIfMissing("a", kind.scale);
    if (const auto* const formula = run.get<std::string>("a"))
        run.set("a", within({.key = "a"}, [&] { return evaluateScale(*formula, constants); }));
    return run;
}

} // namespace

RunOptions::RunOptions(const Settings& run)
    : method(&methodKindOf(run)), schedule(&scheduleKindOf(run)), searches(run.is("a", "search")),
      scaleIsFormula(!searches && run.get<std::string>("a") != nullptr) {
    if (run.is("restart", "function"))
        restart = Restart::Function;
    if (run.is("restart", "gradient"))
        restart = Restart::Gradient;
    if (const auto* const range = run.get<Vector>("search_range"))
        searchRange = searchRangeOf(*range);
}

Plan::Plan(const Settings& run, const Problem& problem, const Task& task)
    : options_(run), settings_(resolved(numericalSettings(run), options_, problem, task)),
      method_(methodOf(settings_, settings_.number("a"))) {}

Plan::Plan(const Plan& other, double scale)
    : options_(other.options_), settings_(other.settings_), method_(other.method_.withScale(scale)) {
    settings_.set("a", scale);
}

std::string Plan::rowsKey() const {
    return settings_.without({"a", "restart", "search_range"}).fingerprint();
}

const Limit& Plan::limit(const Task& task) const {
    return limit_.get(task, [&] { return *RunAnalyses(*this, 0, task).limit(); });
}

const Report& Plan::report(const Problem& problem, const Task& task) const {
    return report_.get(task,
                       [&] { return RunAnalyses(*this, 0, task).report(problem.trustedSmoothness(task)); });
}

Settings numericalSettings(const Settings& run) {
    return run.without({"name", "hidden", "colour"});
}

} // namespace stepscope
