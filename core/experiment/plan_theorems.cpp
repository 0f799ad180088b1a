#include "core/experiment/plan_theorems.h"

#include "core/experiment/as_rule.h"
#include "core/method/capabilities.h"
#include "core/proof/power_search.h"
#include "core/theorem/descent.h"
#include "core/theorem/momentum.h"
#include "core/theorem/periodic.h"
#include "core/theorem/power_bound.h"

namespace stepscope {
namespace {

/// a = 1/L is meant exactly, though L·(1/L) may miss 1 by a rounding.
double tidyReach(double reach) {
    return std::isnormal(reach) ? nearestDouble(simplestNear(reach, 2 * epsilon * std::abs(reach))) : reach;
}

Capability<theorem::Scheme> unrestartedScheme(const Plan& plan, const theorem::SchemeSetting& setting) {
    // A built-in method is taken in its paper's form, which a test holds against its rows.
    if (const auto rule = ruleInOwnLetters(plan)) {
        const Settings& run = plan.settings();
        return theorem::schemeOfRule(
            {rules::compile(*rule, {setting.term ? rules::ProxCalls::Made : rules::ProxCalls::Skipped}),
             plan.options().schedule->schedule(run), 0, run.valueOr("L", 1.0), run.valueOr("m", 0.0)},
            setting);
    }
    const Capabilities& can = capabilitiesOf(plan.method());
    if (!isDefinedByRows(plan.method()))
        return can.linear.lack();
    if (setting.term && can.run->startWithProx)
        return Lack{"with this schedule, it has no form that a proof can read"};
    return theorem::schemeOfRows(restartPeriodOf(plan.method()) > 0 ? plan.withoutRestart() : plan.method(),
                                 setting);
}

Capability<theorem::Scheme> schemeOfPlan(const Plan& plan, const theorem::SchemeSetting& setting) {
    if (const auto& run = capabilitiesOf(plan.method()).run; !run)
        return run.lack();
    if (plan.restart() != Restart::None)
        return Lack{"no proof covers an adaptive restart"};
    if (plan.readsIterations())
        return Lack{"the method is made for one N. Its worst case C(N) covers it"};
    if (plan.hasHistory())
        return Lack{"the run starts from earlier points that are given"};
    if (!(setting.reach > 0 && std::isnormal(setting.reach) && std::isnormal(setting.smoothness)))
        return Lack{"La is not a finite number greater than 0"};
    const auto scheme = unrestartedScheme(plan, setting);
    const std::size_t period = restartPeriodOf(plan.method());
    return scheme && period > 0 ? theorem::withRestart(*scheme, period) : scheme;
}

std::string provedClaim(const std::string& claim, double convexity, bool term) {
    return claim + " on every " + classText(convexity) + (term ? ", with any convex term" : "") +
           ". The proof was checked in exact arithmetic.";
}

} // namespace

PlanTheorems::PlanTheorems(const Plan& plan, double smoothness, const Task& task, std::optional<double> scale)
    : plan_(plan), task_(task), reach_(tidyReach(smoothness * scale.value_or(plan.method().scale()))),
      scheme_(schemeOfPlan(plan, {reach_, smoothness, plan.underTerm()})) {}

theorem::TheoremPointer PlanTheorems::classical() const {
    if (!scheme_)
        return nullptr;
    const auto descent = theorem::descentTheorem(*scheme_);
    return descent ? descent : theorem::momentumTheorem(*scheme_, reach_);
}

Capability<theorem::RepeatingScheme> PlanTheorems::repeating() const {
    if (!scheme_)
        return scheme_.lack();
    auto form = theorem::repeatingFormOf(*scheme_, task_);
    if (!form)
        return Lack{scheme_->restart > 0
                        ? "it has more than " + countText(theorem::mostCallsInPeriod, "gradient") +
                              " and prox steps between its restarts"
                        : "its weights do not repeat soon enough, or its pass is too large"};
    if (std::string fault = theorem::faultOfCentring(*form); !fault.empty())
        return Lack{std::move(fault)};
    return std::move(*form);
}

Convergence PlanTheorems::byRepeatingWeights(const ConvergenceSpec& spec) const {
    using Effort = ConvergenceSpec::Effort;
    const auto form = repeating();
    if (const std::string why = form ? "" : obstacle(); !form)
        return why.empty() ? Convergence::unknown(form.whyNot())
                           : Convergence{.reason = "No proof was found. " + why};
    const double tolerance = spec.effort == Effort::AnyProof ? 1e3 : spec.effort == Effort::Map ? 2e-2 : 3e-4;
    if (const auto rate =
            spec.convexity > 0 ? theorem::leastRateOf(*form, spec.convexity, tolerance, task_) : std::nullopt)
        return {.answer = Converges::Yes,
                .reason = provedClaim("‖x − x*‖ = O(" + rateText(*rate) + "ⁿ)", spec.convexity, form->term),
                .rate = rate};
    if (const auto found =
            spec.effort == Effort::RateOnly ? nullptr : theorem::finiteSumTheorem(*form, task_))
        return provedBy(found);
    return Convergence::unknown(std::string("no energy was found that falls on every such f") +
                                (form->term ? " with every term" : "") + ". A shorter step may have one");
}

Capability<theorem::TheoremPointer> PlanTheorems::searched(double convexity,
                                                           std::optional<double> rate) const {
    const auto form = repeating();
    if (auto found = form && rate ? theorem::rateTheorem(*form, convexity, *rate, task_) : nullptr)
        return found;
    if (auto found = classical())
        return found;
    if (auto found = form ? theorem::finiteSumTheorem(*form, task_) : nullptr)
        return found;
    if (form)
        return Lack{"the search for a constant failed"};
    const auto rows = scheme_ && !scheme_->term && capabilitiesOf(plan_.method()).limit
                          ? proof::rationalRowsOf(plan_.method().withScale(reach_), task_)
                          : std::nullopt;
    const auto proof = rows ? proof::findPower(*rows, true, task_) : std::nullopt;
    if (auto found = proof ? theorem::powerTheorem(*scheme_, *rows, proof->power.get_d(), task_) : nullptr)
        return found;
    return proof ? Lack{"its proof holds only from a late iteration on"} : form.lack();
}

std::string PlanTheorems::obstacle() const {
    if (!scheme_ || scheme_->restart > 0 || theorem::repeatingFormOf(*scheme_, task_))
        return {};
    const std::size_t gradients = scheme_->pass.measured.size();
    const std::string opening = "If the weights change with n, Stepscope cannot yet prove a method that ";
    if (gradients > 1)
        return opening + "takes " + countText(gradients, "gradient") + " in a pass.";
    if (scheme_->term)
        return "Under a term, weights that change with n are covered only for ISTA and FISTA. The gradient "
               "step must "
               "be at most 1/L, and the momentum must be one of the usual ones and never negative.";
    return std::ranges::count(scheme_->pass.kinds, theorem::CallKind::Implicit) > 0
               ? opening + "has both an implicit step and momentum."
               : "";
}

Convergence provedBy(const theorem::TheoremPointer& found) {
    const std::string gap = found->term ? "F − F*" : "f − f*";
    const std::string claim = found->measure == theorem::Measure::BestGap
                                  ? "The gaps " + gap + " have a finite sum, and so tend to 0,"
                              : !found->power     ? gap + " tends to 0"
                              : found->power == 1 ? gap + " = O(1/n)"
                              : found->power == 2 ? gap + " = O(1/n²)"
                                                  : gap + " = O(1/n^" + roundedText(*found->power) + ")";
    return {.answer = Converges::Yes,
            .reason = provedClaim(claim, found->convexity, found->term),
            .power = found->power,
            .script = [found] { return found->script(Task::unwatched()); },
            .theorem = found};
}

} // namespace stepscope
