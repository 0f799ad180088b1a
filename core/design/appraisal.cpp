// Tuning and design try many candidate methods. This file works out the figures by which they are compared:
// the last f of a real run, the worst cases after N iterations on quadratics and on all convex functions, and
// the proved rate. During a search, only the figure that the goal needs is found. The winner then gets all of
// them, and two checks for tricks that a search can hit upon: a method that suits only this one f, and one
// that is good for N iterations and unstable afterwards.
#include "core/design/appraisal.h"

#include "core/analysis/worst_case.h"
#include "core/design/free_method.h"
#include "core/experiment/run_analyses.h"
#include "core/experiment/worst_function.h"
#include "core/solver/repeats.h"
#include "core/solver/resting.h"

namespace stepscope {
namespace {

/// The 0.1 % within which a result counts as the best possible.
constexpr double nearFloor = 1e-3;

/// An upper bound must not be rounded down.
std::string upperText(double bound) {
    const double near = rounded(bound, 5);
    return roundedText(near >= bound ? near : near + std::pow(10, std::floor(std::log10(bound)) - 4), 5);
}

/// Whether the run would be unstable on some quadratic with this L if it went on. Nothing if that is not
/// known.
std::optional<bool> isUnstableLater(const Settings& run, const Plan& plan, std::size_t iterations,
                                    const Problem& problem, const Task& task) {
    static constexpr std::size_t longestLook = 100'000;
    // If the weights depend on N, a longer run is another method, and says nothing about this one.
    if (plan.readsIterations() || iterations > longestLook)
        return std::nullopt;
    try {
        const std::size_t later = std::max<std::size_t>(10 * iterations, 1000);
        const Plan longer(run, problem, {later}, task);
        const RunAnalyses analyses(longer, later, task);
        if (!analyses.linear())
            return std::nullopt;
        const double smoothness = problem.trustedSmoothness(task);
        const Growth growth = analyses.linear()->growth(smoothness);
        const auto limit = absoluteStability(*analyses.limit(), smoothness * longer.method().scale());
        if (limit == AbsoluteStability::Stable)
            return false;
        if ((limit == AbsoluteStability::Unstable && analyses.linearAsRun()) ||
            growth.last.size > Growth::tolerable)
            return true;
    } catch (const InputError&) {
        // The later rows have no value, or the objective has no L.
        return std::nullopt;
    }
    return std::nullopt;
}

std::string warningsOn(const Appraisal& appraisal, std::size_t iterations) {
    if (appraisal.leavesMinimiser)
        return " Warning: this method moves away from a minimiser, so the result holds for this f only.";
    if (appraisal.unstableLater.value_or(false))
        return " Warning: beyond " + countText(iterations, "iteration") +
               " it is unstable on some quadratics with this L.";
    return {};
}

} // namespace

double Appraisal::of(Goal goal) const {
    return std::array{last, quadratic, convex, rate}[static_cast<std::size_t>(goal)];
}

Score Appraisal::score(const DesignProblem& target, double smoothness) const {
    // The first number is the share by which the worst case on convex functions exceeds the user's cap.
    const Score score{target.cap ? std::max((convex / smoothness / *target.cap) - 1, 0.0) : 0,
                      of(target.goal)};
    return score.excess < infinity && score.value < infinity ? score : Score();
}

std::string whyNotAppraised(const Plan& plan, const DesignProblem& target, double smoothness) {
    const RunAnalyses analyses(plan, target.iterations, Task::unwatched());
    if (target.goal == Goal::Rate && plan.readsIterations())
        return "the method is made for one N, and so has no rate";
    if (const auto far = capabilitiesOf(plan.method()).limit; target.goal == Goal::Rate && !far)
        return far.whyNot();
    if (target.needsGuarantee())
        return analyses.convex(smoothness, {target.iterations}).whyNot();
    return target.goal == Goal::Final ? capabilitiesOf(plan.method()).run.whyNot()
                                      : analyses.linearAsRun().whyNot();
}

bool staysAtMinimiser(const Method& method, std::size_t iterations, const Task& task) {
    return !capabilitiesOf(method).run || !iterationLeavingMinimiser(method, iterations, false, task);
}

Appraisal appraise(const Settings& run, const DesignProblem& target, Detail detail, const Problem& problem,
                   const Task& task) {
    const std::size_t count = target.iterations;
    // Whether to add the worst cases that the goal does not ask for. They take too long for a large N.
    const bool extras = detail == Detail::Full && count <= mostDesignedIterations;
    const Plan plan(run, problem, {count, extras || target.goal != Goal::Final || target.cap.has_value()},
                    task);
    const Method& method = plan.method();
    if (plan.typed())
        checkRows(method, count, task);
    Appraisal appraisal{.implicit = method.implicit()};
    if (detail == Detail::Full) {
        appraisal.leavesMinimiser = !staysAtMinimiser(method, count, task);
        appraisal.unstableLater = isUnstableLater(run, plan, count, problem, task);
    }
    if (target.goal == Goal::Final) {
        const Summary summary = solveForMean(problem.objective(), problem.start(), {&method, plan.restart()},
                                             {count, 0, target.sampling}, task);
        task.throwIfCancelled();
        appraisal.last = summary.value;
        if (hasFailed(summary.ending))
            appraisal.last = infinity;
        if (!extras && !target.cap)
            return appraisal;
    }
    const double smoothness = problem.trustedSmoothness(task);
    const RunAnalyses analyses(plan, count, task);
    if (const auto linear = analyses.linearAsRun(); linear && (extras || target.goal == Goal::Quadratic))
        appraisal.quadratic = linear->worstCases(smoothness, {count}).front();
    if (target.goal == Goal::Rate)
        appraisal.rate =
            analyses
                .freshConvergence(smoothness, {convexityOf(problem, task), ConvergenceSpec::Effort::RateOnly})
                .rate.value_or(infinity);
    if (extras || target.needsGuarantee())
        if (const auto convex = analyses.convex(smoothness, {count}))
            appraisal.convex = smoothness * convex->guarantee()->upper;
    return appraisal;
}

bool meetsFloor(const Appraisal& appraisal, const DesignProblem& target, double smoothness) {
    const double floor = target.goal == Goal::Convex ? smoothness * *bestPossible({target.iterations})
                                                     : worstCaseFloor(smoothness, target.iterations);
    return (target.goal == Goal::Convex || target.goal == Goal::Quadratic) && !appraisal.implicit &&
           appraisal.of(target.goal) <= floor * (1 + nearFloor);
}

std::string appraisalText(const Appraisal& appraisal, const DesignProblem& target, const Problem& problem,
                          const Task& task) {
    Texts figures;
    if (target.goal == Goal::Final)
        figures.push_back(
            (target.sampling.repeats > 1 ? "mean " : "") +
            problem.named(problem.minimum(task)
                              ? "f − f* = " + roundedText(appraisal.last - problem.minimum(task)->value)
                              : "f = " + roundedText(appraisal.last, 10)));
    if (!std::isnan(appraisal.quadratic))
        figures.push_back("a worst case of " +
                          roundedText(appraisal.quadratic / problem.trustedSmoothness(task), 5) +
                          " LR² on quadratics");
    if (!std::isnan(appraisal.convex))
        figures.push_back(
            (appraisal.convex < infinity
                 ? "at most " + upperText(appraisal.convex / problem.trustedSmoothness(task)) + " LR²"
                 : "no proved bound") +
            " on convex functions");
    std::string text =
        figures.empty() ? "" : listed(figures) + " after " + countText(target.iterations, "iteration") + ".";
    if (target.goal == Goal::Rate) {
        // Drori and Taylor (2022) show that no first-order method has a lower rate.
        const double best = 1 - std::sqrt(convexityOf(problem, task));
        text = "a proved rate of " + roundedText(appraisal.rate, 6) + ", where the best possible is " +
               roundedText(best, 6) + "." + (text.empty() ? "" : " ") + text;
    }
    if (target.goal != Goal::Final || target.cap) {
        const double smoothness = problem.trustedSmoothness(task);
        if (appraisal.score(target, smoothness).excess > 0 && target.cap)
            text += " It does not keep to the cap.";
        else if (meetsFloor(appraisal, target, smoothness))
            text += " This is within 0.1 % of the best that any first-order method can do.";
    }
    if (const std::string scope = scopeOfAnalyses(problem.term() != nullptr, target.sampling.noisy());
        !scope.empty() && (target.goal != Goal::Final || figures.size() > 1))
        text += " The worst cases and rates are " + scope + ".";
    return text + warningsOn(appraisal, target.iterations);
}

} // namespace stepscope
