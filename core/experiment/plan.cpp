#include "core/experiment/plan.h"

#include "core/experiment/later_limits.h"
#include "core/experiment/run_analyses.h"
#include "core/formula/evaluation.h"
#include "core/method/capabilities.h"
#include "core/method/typed_names.h"
#include "core/method/variations.h"
#include "core/solver/step_search.h"

namespace stepscope {
namespace {

/// The search goes up to 30 decades further, and must stay within the range of a double.
constexpr double leastSearchedStep = 1e-270;
constexpr double largestSearchedStep = 1e270;

/// A syntax error is ignored here. The code that uses the formula reports it, and can say better where it is.
std::optional<Formula> parsedOrNothing(const std::string& text) {
    try {
        return Formula(text);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// Puts those of N, L and m that the formula reads into the run's table.
void lookUpConstants(const Formula& formula, const Names& own, const Constants& constants, Settings& run) {
    const auto reads = [&](const std::string& name) { return formula.uses(name) && !own.contains(name); };
    if (reads("N"))
        run.set("N", static_cast<double>(constants.iterations));
    if (reads("L"))
        run.set("L", constants.smoothness());
    if (reads("m") && !run.has("m"))
        run.set("m", constants.strongConvexity());
}

/// Evaluates a formula in N, L and m. Only N is noted in the run, since the rows depend on L and m through
/// the result alone.
double valueOf(const std::string& text, const Names& own, const Constants& constants, Settings& run) {
    const Formula formula(text);
    Settings known{{"parameters", own}};
    lookUpConstants(formula, own, constants, known);
    if (known.has("N"))
        run.set("N", known.number("N"));
    Names names = namesOf(known);
    names.insert({{"N", 0}, {"L", 0}, {"m", 0}});
    return evaluate<double>(formula.bound({}, names), {});
}

double evaluateScale(const std::string& text, const Constants& constants, Settings& run) {
    const double scale = valueOf(text, {}, constants, run);
    if (!(scale > 0 && scale < infinity))
        throw InputError(
            "must be a finite number greater than 0, but " + inQuotes(text) + " is " + exactText(scale) +
            (Formula(text).uses("m") ? " with m = " + roundedText(constants.strongConvexity()) : ""));
    return scale;
}

void evaluateFormulas(Settings& run, const RunOptions& options, const Constants& constants) {
    const Names own = run.valueOr("parameters", Names());
    for (const Parameters* const parameters : {&options.method->parameters, &options.schedule->parameters}) {
        for (const Parameter& parameter : *parameters) {
            if (parameter.kind == ValueKind::Number && run.get<std::string>(parameter.key) != nullptr) {
                run.set(parameter.key, within({.key = parameter.key}, [&] {
                            return valueOf(run.text(parameter.key), own, constants, run);
                        }));
                checkValue(withoutLaterLimit(parameter, run), *run.find(parameter.key));
            }
            if (parameter.kind != ValueKind::Formula && parameter.kind != ValueKind::FormulaList)
                continue;
            for (const std::string& text : parameter.kind == ValueKind::Formula
                                               ? Texts{run.text(parameter.key)}
                                               : run.texts(parameter.key))
                if (text.find_first_of("NLm") != std::string::npos)
                    if (const auto formula = parsedOrNothing(text))
                        lookUpConstants(*formula, own, constants, run);
        }
    }
}

Method methodOf(const Settings& run, double scale, const Purpose& purpose = {},
                const Task& task = Task::unwatched()) {
    const MethodKind& kind = methodKindOf(run);
    const Method method = kind.procedure
                              ? kind.procedure(run, purpose, task)
                              : Method(kind.recurrence(run), scheduleKindOf(run).schedule(run), scale);
    return run.is("restart", "fixed") ? restartedEvery(method, run.count("restart_every")) : method;
}

Method withHistoryOf(const Settings& run, const Method& method, const Problem& problem) {
    const auto* const points = run.get<Vector>("history");
    if (points == nullptr)
        return method;
    if (!isDefinedByRows(method))
        throw InputError("history", "applies only to a method that is given by its rows");
    const std::size_t dimension = problem.dimension();
    if (points->size() != (method.steps() - 1) * dimension)
        throw InputError("history", "must list " + countText(method.steps() - 1, "point") + " of " +
                                        countText(dimension, "number") + ", but has " +
                                        countText(points->size(), "number"));
    History history{*points, Vector(points->size())};
    for (std::size_t first = 0; first < points->size(); first += dimension)
        if (!std::isfinite(
                problem.objective().evaluate(std::span(*points).subspan(first, dimension),
                                             std::span(history.gradients).subspan(first, dimension))))
            throw InputError("history", "f is not finite at point " + countText((first / dimension) + 1));
    return withHistory(method, std::move(history));
}

Settings withScale(Settings run, double scale) {
    run.set("a", scale);
    return run;
}

Interval searchRangeOf(const Vector& range) {
    if (range.size() != 2 || range[0] > range[1])
        throw InputError("search_range", "must be two numbers, the least a and then the greatest");
    if (range[0] < leastSearchedStep || range[1] > largestSearchedStep)
        throw InputError("search_range", "must lie between 1e-270 and 1e270");
    if (candidatesIn({range[0], range[1]}).empty())
        throw InputError("search_range", "holds no candidate of the form i·10ʲ with i from 1 to 9");
    return {range[0], range[1]};
}

Settings resolved(Settings run, const RunOptions& options, const Problem& problem, std::size_t iterations,
                  const Task& task) {
    const auto minimum = [&] {
        if (const auto& found = problem.minimum(task))
            return found->value;
        throw InputError("method", "this method needs f*, but " + problem.whyNoMinimum(task) +
                                       "; give the objective's \"minimum\"");
    };
    const Constants constants{[&] { return problem.positiveSmoothness(task); },
                              [&] { return problem.strongConvexity(task); }, iterations, minimum};
    const MethodKind& kind = *options.method;
    if (options.searches && options.searchRange)
        run.set("a", options.searchRange->low);
    else if (options.searches)
        run.erase("a");
    run = withDefaults(kind.parameters, run);
    evaluateFormulas(run, options, constants);
    if (kind.deriveDefaults)
        kind.deriveDefaults(run, constants);
    run.set("schedule", options.schedule->key);
    run = withDefaults(options.schedule->parameters, run);
    if (run.is("restart", "fixed"))
        run = withDefaults({restartPeriodParameter()}, run);
    if (!run.has("a") && kind.scale.empty())
        run.set("a", typicalReach(limitOf(methodOf(run.without({"restart"}), 1), task), 2) / 2 /
                         constants.smoothness());
    run.setIfMissing("a", kind.scale);
    if (run.get<std::string>("a") != nullptr)
        run.set("a", within({.key = "a"}, [&] { return evaluateScale(run.text("a"), constants, run); }));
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
    if (searches && method->isFlow)
        throw InputError("a", "only says where a flow is sampled, so there is no best one to search for");
}

Plan::Plan(const Settings& run, const Problem& problem, const Task& task) : Plan(run, problem, {}, task) {}

Plan::Plan(const Settings& run, const Problem& problem, const Purpose& purpose, const Task& task)
    : options_(run), purpose_(purpose),
      settings_(resolved(numericalSettings(run), options_, problem, purpose.iterations, task)),
      method_(withHistoryOf(settings_, methodOf(settings_, settings_.number("a"), purpose, task), problem)),
      underTerm_(problem.term() != nullptr) {}

Plan::Plan(const Plan& other, double scale)
    : options_(other.options_), purpose_(other.purpose_), settings_(withScale(other.settings_, scale)),
      method_(options_.method->procedure ? methodOf(settings_, scale, purpose_)
                                         : other.method_.withScale(scale)),
      underTerm_(other.underTerm_) {}

std::string Plan::rowsKey() const {
    return keyWithoutScale() + (scalesWithStep(method_) ? "" : " at " + exactText(method_.scale()));
}

std::string Plan::keyWithoutScale() const {
    const Settings rows = settings_.without({"a", "restart", "search_range", "history", "noise", "batch"});
    // A rule's rows are computed only as far as the run goes, so they depend on its length.
    return rows.fingerprint() + (options_.method->procedure ? std::to_string(purpose_.iterations) : "");
}

Method Plan::methodAt(double scale, std::size_t iterations, const Task& task) const {
    return methodOf(withScale(settings_, scale), scale, {iterations}, task);
}

Method Plan::withoutRestart() const {
    Settings plain = settings_.without({"restart_every"});
    plain.set("restart", "none");
    return methodOf(plain, method_.scale(), purpose_);
}

const Limit& Plan::limit(const Task& task) const {
    return limit_.get(task, [&] { return *RunAnalyses(*this, 0, task).limit(); });
}

const Report& Plan::report(const Problem& problem, const Task& task) const {
    return report_.get(task, [&] {
        if (const auto rows = RunAnalyses(*this, 0, task).rows())
            return rows->report(problem.trustedSmoothness(task));
        return Report{.limit = limit(task),
                      .zeroStability = ZeroStability::Undecided,
                      .absoluteStability = AbsoluteStability::Undecided};
    });
}

bool ignoresSchedule(const Settings& run) {
    try {
        const MethodKind& kind = methodKindOf(run);
        return kind.ignoresSchedule && kind.ignoresSchedule(run);
    } catch (const InputError&) {
        return false;
    }
}

std::string unusedScheduleText(const Plan& plan) {
    const std::string& schedule = plan.options().schedule->key;
    if (schedule == "constant" || !ignoresSchedule(plan.settings()))
        return {};
    return "the " + schedule + " schedule has no effect, because the rule never reads the step h";
}

Settings numericalSettings(const Settings& run) {
    return run.without({"name", "hidden", "colour"});
}

} // namespace stepscope
