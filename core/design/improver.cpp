// Carries out one request to improve a run. It first refuses a goal that cannot be met, with the reason. Then
// it either tunes the run's own numbers (tuner.h), or designs a new method with free weights (designer.h).
#include "core/design/improver.h"

#include "core/base/memory.h"
#include "core/design/appraisal.h"
#include "core/design/designer.h"
#include "core/design/tuner.h"
#include "core/experiment/run_analyses.h"
#include "core/experiment/worst_function.h"
#include "core/guarantee/guarantee.h"

#include <algorithm>

namespace stepscope {

Parameters designParameters(bool designs) {
    Parameters parameters{
        {.key = "goal",
         .label = "minimise",
         .help = "What to make small: f on this objective, the worst case over quadratics or convex "
                 "functions, or the rate that is proved for this L and m.",
         .kind = ValueKind::Choice,
         .choices = {{"final", "The final f here"},
                     {"quadratic", "The worst case on quadratics"},
                     {"convex", "The worst case on convex f"}},
         .required = true},
        {.key = "n",
         .label = "iterations N",
         .help = "After how many iterations the goal is measured.",
         .kind = ValueKind::Integer,
         .allowed = {1, static_cast<double>(designs ? mostDesignedIterations : mostIterations)}},
        positive({.key = "convex-at-most",
                  .label = "convex cap",
                  .help = "Keeps the worst case on convex functions below this many LR². Leave it empty for "
                          "no cap."})};
    if (!designs)
        parameters.front().choices.push_back({"rate", "The proved rate"});
    if (designs)
        parameters.push_back({.key = "steps",
                              .label = "points",
                              .help = "How many points each update reads. Momentum needs two.",
                              .kind = ValueKind::Integer,
                              .fallback = 2.0,
                              .allowed = {1, mostDesignedSteps}});
    return parameters;
}

DesignOptions DesignOptions::read(const Settings& settings, std::size_t studyIterations) {
    DesignOptions options{.goal = settings.is("goal", "quadratic") ? Goal::Quadratic : Goal::Convex,
                          .steps = settings.has("steps") ? settings.count("steps") : 0};
    if (settings.is("goal", "final"))
        options.goal = Goal::Final;
    if (settings.is("goal", "rate"))
        options.goal = Goal::Rate;
    if (settings.has("convex-at-most"))
        options.cap = settings.number("convex-at-most");
    const bool convex = options.goal == Goal::Convex || options.cap;
    options.iterations = (convex || options.steps > 0) && studyIterations > mostDesignedIterations
                             ? usualGuaranteedIterations
                             : studyIterations;
    if (settings.has("n"))
        options.iterations = settings.count("n");
    if (convex && options.iterations > mostGuaranteedIterations)
        throw InputError("n", "must be at most " + countText(mostGuaranteedIterations) +
                                  " for the worst case on convex functions");
    return options;
}

Improver::Improver(Study study, std::size_t run, DesignOptions options)
    : study_(std::move(study)), run_(run), options_(std::move(options)) {}

double Improver::capUnit(const Task& task) const {
    return options_.capIsRelative ? 1 : problem().trustedSmoothness(task);
}

DesignProblem Improver::target(const Task& task) const {
    return {options_.goal, options_.iterations,
            options_.cap ? std::optional(*options_.cap / capUnit(task)) : std::nullopt,
            study_.runs[run_]->options().sampling};
}

void Improver::search(const Task& task) {
    const bool needsSmoothness = options_.steps > 0 || options_.goal != Goal::Final || options_.cap;
    const double smoothness =
        needsSmoothness ? std::max(problem().positiveSmoothness(task), problem().trustedSmoothness(task)) : 1;
    const DesignProblem goal = target(task);
    if (goal.cap && *goal.cap < *bestPossible({goal.iterations}))
        throw InputError("convex-at-most",
                         "is below " + roundedText(capUnit(task) * *bestPossible({goal.iterations}), 6) +
                             ", which no method beats in " + countText(goal.iterations, "iteration"));
    if (goal.goal == Goal::Rate && convexityOf(problem(), task) == 0)
        throw InputError("goal", "a rate needs an objective that is known to be strongly convex");
    const RunRecord& record = *study_.runs[run_];
    if (record.plan()->options().method->isFlow && options_.steps > 0)
        throw InputError("a design starts from a method, and not from a flow");
    Settings run = record.settings().without({"search_range"});
    if (record.searches())
        run.set("a", record.plan()->method().scale());
    const Plan plan(run, problem(), {goal.iterations, needsSmoothness}, task);
    if (goal.goal == Goal::Final && options_.steps > 0 && (plan.underTerm() || goal.sampling.noisy()))
        throw InputError(
            "goal",
            "a design for the final f needs exact gradients and no term; tune the run's own numbers instead");
    if (goal.goal == Goal::Rate && plan.underTerm())
        throw InputError("goal", "no rate is proved for an objective with a term");
    if (goal.goal == Goal::Final && options_.steps == 0 && record.leftOut())
        throw InputError(inQuotes(study_.experiment.runNames()[run_]) +
                         " cannot be tuned for this goal: " + record.whyLeftOut());
    if (options_.steps > 0) {
        design(plan, goal, task);
    } else {
        if (const std::string reason = whyNotAppraised(plan, goal, smoothness); !reason.empty())
            throw InputError(inQuotes(study_.experiment.runNames()[run_]) +
                             " cannot be tuned for this goal: " + reason);
        Parameters numbers = tunableNumbers(plan);
        // A flow's steps only say where it is sampled.
        if (plan.options().method->isFlow)
            std::erase_if(numbers, [own = plan.ownNames()](const Parameter& number) {
                return number.key == "a" || !own.contains(number.key);
            });
        if (numbers.empty())
            throw InputError("this flow has no names of its own to tune");
        std::erase_if(numbers, [this](const Parameter& number) {
            return std::ranges::count(options_.fixed, number.key) > 0;
        });
        if (numbers.empty())
            throw InputError("tick at least one number to tune");
        const auto leftAlone = [this](const std::string& sentence) {
            const std::lock_guard lock(mutex_);
            remarks_ += " " + sentence;
        };
        tuneNumbers(run, numbers, goal, problem(),
                    {[this](const Settings& better) { keep(better); }, leftAlone}, task);
    }
    if (!best())
        throw InputError(goal.goal == Goal::Rate
                             ? "nothing was found, since nothing that was tried has a proved rate"
                             : "nothing was found, since all that was tried diverged");
}

void Improver::design(const Plan& plan, const DesignProblem& target, const Task& task) {
    if (target.goal == Goal::Final)
        requireMemory(8.0 * 4 * 4 * static_cast<double>((target.iterations + 1) * problem().dimension()),
                      "keeping every point of the runs that are tried");
    const double smoothness = problem().trustedSmoothness(task);
    DesignRequest request{.target = target, .steps = options_.steps, .problem = &problem()};
    // Making C small needs no cap on it.
    if (target.goal == Goal::Convex)
        request.target.cap.reset();
    if (const RunAnalyses analyses(plan, target.iterations, task);
        analyses.rows() && analyses.convex(smoothness, {target.iterations}))
        request.starts.push_back(freedRows(plan.method(), smoothness, target.iterations));
    request.improved = [&](const Draft& draft) { keep(designedRun(draft.method, problem(), task)); };
    // Which of two drafts with equal scores was reported first depends on the timing of the threads. The
    // draft that is returned does not, so it is the one that is kept.
    if (const Draft found = designMethod(request, task); found.score < Score())
        request.improved(found);
}

void Improver::keep(const Settings& run) {
    const std::lock_guard lock(mutex_);
    best_ = run;
}

std::optional<Settings> Improver::best() const {
    const std::lock_guard lock(mutex_);
    return best_;
}

std::string Improver::remarks() const {
    const std::lock_guard lock(mutex_);
    return remarks_;
}

std::string Improver::name() const {
    return options_.steps > 0 ? designedName(options_.steps) : study_.experiment.runNames()[run_] + ", tuned";
}

Settings designedRun(const FreeMethod& method, const Problem& problem, const Task& task) {
    Settings run = method.asRun();
    // The analyses do not believe a given L that is too low.
    if (problem.trustedSmoothness(task) != problem.smoothness(task))
        run.set("a", 1 / problem.trustedSmoothness(task));
    return run;
}

std::string designedName(std::size_t steps) {
    return "Designed, " + countText(steps, "step");
}

} // namespace stepscope
