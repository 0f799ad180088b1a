#include "core/design/appraisal.h"

#include "core/analysis/worst_case.h"
#include "core/design/free_method.h"
#include "core/experiment/run_analyses.h"
#include "core/method/procedure.h"
#include "core/solver/solver.h"

namespace stepscope {
namespace {

/// An upper bound must not be rounded down.
std::string upperText(double bound) {
    const double near = rounded(bound, 5);
    return roundedText(near >= bound ? near : near + std::pow(10, std::floor(std::log10(bound)) - 4), 5);
}

} // namespace

double Appraisal::of(Goal goal) const {
    return std::array{last, quadratic, convex}[static_cast<std::size_t>(goal)];
}

Score Appraisal::score(const Aim& aim, double smoothness) const {
    const Score score{aim.cap ? std::max((convex / smoothness / *aim.cap) - 1, 0.0) : 0, of(aim.goal)};
    return score.excess < infinity && score.value < infinity ? score : Score();
}

std::string whyNotAppraised(const Plan& plan, const Aim& aim, double smoothness) {
    if (aim.goal == Goal::Final && plan.method().implicit())
        return "the method is implicit";
    if (aim.needsGuarantee())
        return RunAnalyses(plan, aim.iterations, Task::unwatched())
            .whyNoGuarantee(smoothness, aim.iterations);
    if (aim.goal == Goal::Final)
        return {};
    return plan.restart() == Restart::None ? whyNotAnalysed(plan.method(), Need::Linearity)
                                           : "the run restarts, and so is not a linear method";
}

Appraisal appraise(const Settings& run, const Aim& aim, Detail detail, const Problem& problem,
                   const Task& task) {
    const std::size_t count = aim.iterations;
    const bool extras = detail == Detail::Full && count <= mostDesignedIterations;
    const Plan plan(run, problem, {count, extras || aim.goal != Goal::Final || aim.cap.has_value()}, task);
    const Method& method = plan.method();
    if (plan.typed() && !method.recurrence().procedure)
        checkRows(method, count, task);
    Appraisal appraisal{.implicit = method.implicit()};
    if (aim.goal == Goal::Final && !method.implicit()) {
        const Summary summary =
            solve(problem.objective(), problem.start(), {&method, plan.restart()}, {count}, task);
        task.throwIfCancelled();
        appraisal.last = summary.value;
        if (summary.ending == Ending::Diverged)
            appraisal.last = infinity;
        if (!extras && !aim.cap)
            return appraisal;
    }
    const double smoothness = problem.trustedSmoothness(task);
    const RunAnalyses analyses(plan, count, task);
    if ((extras || aim.goal == Goal::Quadratic) &&
        whyNotAppraised(plan, {Goal::Quadratic, count}, smoothness).empty())
        appraisal.quadratic = analyses.worstCases(smoothness, {count}).front();
    if ((extras || aim.needsGuarantee()) && analyses.whyNoGuarantee(smoothness, count).empty())
        appraisal.convex = smoothness * analyses.guarantee(smoothness, {count})->upper;
    return appraisal;
}

bool meetsFloor(const Appraisal& appraisal, const Aim& aim, double smoothness) {
    const double floor = aim.goal == Goal::Convex ? smoothness * *bestPossible({aim.iterations})
                                                  : worstCaseFloor(smoothness, aim.iterations);
    return aim.goal != Goal::Final && !appraisal.implicit && appraisal.of(aim.goal) <= floor * (1 + 1e-3);
}

std::string appraisalText(const Appraisal& appraisal, const Aim& aim, const Problem& problem,
                          const Task& task) {
    Texts figures;
    if (aim.goal == Goal::Final)
        figures.push_back(problem.minimum(task)
                              ? "f − f* = " + roundedText(appraisal.last - problem.minimum(task)->value)
                              : "f = " + roundedText(appraisal.last, 10));
    if (!std::isnan(appraisal.quadratic))
        figures.push_back("W = " + roundedText(appraisal.quadratic, 5));
    if (!std::isnan(appraisal.convex))
        figures.push_back(appraisal.convex < infinity ? "C ≤ " + upperText(appraisal.convex) : "no proved C");
    std::string text = listed(figures) + " after " + countText(aim.iterations, "iteration") + ".";
    if (aim.goal == Goal::Final && !aim.cap)
        return text;
    const double smoothness = problem.trustedSmoothness(task);
    if (appraisal.score(aim, smoothness).excess > 0 && aim.cap)
        return text + " It does not keep to the cap on C.";
    if (meetsFloor(appraisal, aim, smoothness))
        text += std::string(" No first-order method beats this ") + (aim.goal == Goal::Convex ? "C" : "W") +
                " by 0.1 %.";
    return text;
}

} // namespace stepscope
