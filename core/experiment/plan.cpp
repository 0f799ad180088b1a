#include "core/experiment/plan.h"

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

double halfStableScale(const Settings& run, const Constants& constants) {
    const double reach = stableReach(limitOf(methodOf(run, 1))).value_or(0);
    return (reach > 0 && reach < infinity ? reach / 2 : 1) / constants.smoothness();
}

void checkSearchRange(const Vector& range) {
    if (range.size() != 2 || range[0] > range[1])
        throw InputError("search_range", "must be two numbers, the least a and then the greatest");
    if (range[0] < 1e-270 || range[1] > 1e270)
        throw InputError("search_range", "must lie between 1e-270 and 1e270");
    if (candidatesIn({range[0], range[1]}).empty())
        throw InputError("search_range", "holds no candidate of the form i·10ʲ with i from 1 to 9");
}

Settings resolved(Settings run, const Problem& problem, const Task& task) {
    const Constants constants{[&] { return problem.positiveSmoothness(task); },
                              [&] { return problem.strongConvexity(task); }};
    const MethodKind& kind = methodKindOf(run);
    const auto* const range = run.get<Vector>("search_range");
    if (range != nullptr)
        checkSearchRange(*range);
    if (run.is("a", "search")) {
        if (range != nullptr)
            run.set("a", range->front());
        else
            run.erase("a");
    }
    run = withDefaults(kind.parameters, run);
    if (kind.deriveDefaults)
        kind.deriveDefaults(run, constants);
    run.setIfMissing("schedule", kind.schedule);
    run = withDefaults(scheduleKindOf(run).parameters, run);
    if (!run.has("a"))
        run.set("a", kind.scale.empty() ? Value(halfStableScale(run, constants)) : Value(kind.scale));
    if (const auto* const formula = run.get<std::string>("a"))
        run.set("a", within({.key = "a"}, [&] { return evaluateScale(*formula, constants); }));
    return run;
}

} // namespace

Plan::Plan(const Settings& run, const Problem& problem, const Task& task)
    : settings_(resolved(numericalSettings(run), problem, task)),
      method_(methodOf(settings_, settings_.number("a"))) {}

Plan::Plan(const Plan& other, double scale)
    : settings_(other.settings_), method_(other.method_.withScale(scale)) {
    settings_.set("a", scale);
}

Restart Plan::restart() const {
    if (settings_.is("restart", "function"))
        return Restart::Function;
    return settings_.is("restart", "gradient") ? Restart::Gradient : Restart::None;
}

std::optional<Interval> Plan::searchRange() const {
    const auto* const range = settings_.get<Vector>("search_range");
    return range != nullptr ? std::optional(Interval{range->front(), range->back()}) : std::nullopt;
}

const Limit& Plan::limit(const Task& task) const {
    return limit_.get(task, [this] { return limitOf(method_); });
}

const Report& Plan::report(const Problem& problem, const Task& task) const {
    return report_.get(task, [&] { return analyse(method_, problem.positiveSmoothness(task), task); });
}

Settings numericalSettings(const Settings& run) {
    return run.without({"name", "hidden", "colour"});
}

} // namespace stepscope
