#include "core/experiment/run_report.h"

#include "core/experiment/worst_function.h"

namespace stepscope {

std::string RunReport::scope() const {
    return scopeOfAnalyses(problem_.term() != nullptr, options_.sampling.noisy());
}

bool RunReport::hasSaddle() const {
    return problem_.traits().quadratic && problem_.convexity(task_) == Convexity::NotConvex;
}

Capability<QuadraticReport> RunReport::onQuadratics() const {
    const auto linear = analyses().linear();
    if (!linear)
        return linear.lack();
    return QuadraticReport{hasSaddle() ? Outlook::Unsafe : linear->outlook(smoothness()), hasSaddle(),
                           linear->growth(smoothness())};
}

std::optional<double> RunReport::worstQuadratic() const {
    const auto linear = analyses().linear();
    return linear ? std::optional(linear->worstCases(smoothness(), {options_.iterations}).front())
                  : std::nullopt;
}

std::optional<double> RunReport::largestStableScale() const {
    const auto linear = analyses().linear();
    return linear ? linear->largestStableScale(smoothness()) : std::nullopt;
}

std::optional<double> RunReport::largestSafeScale() const {
    const auto linear = analyses().linear();
    return linear && !hasSaddle() ? linear->largestSafeScale(smoothness()) : std::nullopt;
}

std::optional<double> RunReport::largestProvedScale() const {
    if (options_.sampling.noisy() || !(problem_.smoothness(task_) > 0) ||
        problem_.convexity(task_) == Convexity::NotConvex)
        return std::nullopt;
    const auto reach = analyses().provedReach(convexityOf(problem_, task_));
    return reach ? std::optional(*reach / smoothness()) : std::nullopt;
}

StepLimits RunReport::marks(const std::function<void(double)>& early) const {
    if (!(problem_.smoothness(task_) > 0))
        return {};
    // The limit as n → ∞ says nothing about a run that restarts when f tells it to.
    auto stable = plan_->restart() == Restart::None ? largestStableScale() : std::nullopt;
    if (stable == infinity)
        stable.reset();
    if (stable)
        early(*stable);
    return {stable, largestSafeScale()};
}

Capability<double> RunReport::noiseGain() const {
    return analyses().noiseGain(smoothness());
}

Capability<MultistepReport> RunReport::multistep() const {
    const auto rows = analyses().rows();
    if (!rows)
        return rows.lack();
    MultistepReport report{rows->report(smoothness())};
    if (stagesOf(plan_->method()) == 1)
        report.order = report.theory.order;
    if (onQuadratics()->growth.keepsMinimiser)
        report.ownClock = rows->clock().own;
    if (const auto& certificate = report.theory.certificate) {
        if (!certificate->rowsCovered || certificate->failedCondition)
            report.certified = certificate->holds();
        if (scalesWithStep(plan_->method()) && certificate->largestReach > 0)
            report.largestCertifiedScale = certificate->largestReach / smoothness();
    }
    return report;
}

std::optional<double> RunReport::rootModulusAt(Complex mu, std::optional<std::size_t> n) const {
    const auto rows = analyses().rows();
    if (!rows || (!n && !plan_->limit(task_).exists()))
        return std::nullopt;
    return rootModulus(n ? rows->characteristicAround(*n) : plan_->limit(task_).characteristic, mu);
}

WorstCaseReport RunReport::worstCase(const WorstCaseSpec& spec) const {
    const auto convex = analyses().convex(smoothness(), spec);
    if (!convex)
        return {.caveat = convex.whyNot()};
    const auto found = convex->guarantee();
    const double unit = unitOf(spec, smoothness());
    WorstCaseReport report{found, unit * found->lower, unit * found->upper, unit * found->quadratic};
    if (!(report.upper < infinity))
        report.caveat = report.lower < infinity ? "no upper bound passed its check"
                                                : "the worst case is beyond the range of a double";
    else if (!found->tight())
        report.caveat = "the worst case lies between the two bounds, which do not meet";
    return report;
}

std::shared_ptr<const Convergence> RunReport::always(double convexity) const {
    return analyses().convergenceOn(problem_, convexity);
}

std::string RunReport::reasonOfAlways(double convexity) const {
    const auto found = always(convexity);
    const std::string whyNot = found->answer == Converges::Yes ? theorem(convexity).whyNot() : "";
    return found->reason +
           (whyNot.empty() ? "" : " There is no bound with a constant, since " + whyNot + ".");
}

StatedTheorem RunReport::statedTheorem(double convexity, const std::string& name) const {
    const auto found = theorem(convexity);
    if (!found)
        throw InputError(inQuotes(name) + " has no theorem. " + reasonOfAlways(convexity));
    return {*found, plan_, name, smoothness()};
}

std::string RunReport::proofScript(double convexity, const std::string& name) const {
    return theorem(convexity) ? statedTheorem(convexity, name).script(task_)
                              : stepscope::proofScript(*always(convexity), name);
}

} // namespace stepscope
