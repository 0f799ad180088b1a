#include "core/method/flow/flow.h"

#include "core/base/input_error.h"
#include "core/base/lazy.h"
#include "core/formula/evaluation.h"
#include "core/method/equations/letters.h"
#include "core/method/typed_names.h"

#include <algorithm>

namespace stepscope::flows {

double Flow::Factor::at(double t) const {
    return constant ? *constant : evaluate<double>(formula, {&t, 1});
}

double Flow::Factor::slopeAt(double t) const {
    double slope = 0;
    if (!constant)
        differentiate<double>(formula, {&t, 1}, {&slope, 1});
    return slope;
}

Flow::Factor Flow::factorOf(const std::optional<Formula>& formula, const Names& names) {
    if (!formula)
        return {.constant = 0};
    for (const FormulaName& read : formula->names())
        if (read.name != "t" && read.name != "e" && !names.contains(read.name))
            throw InputError("equation",
                             "unknown name " + inQuotes(read.name) + "; give its value in \"parameters\"");
    Factor factor{formula->bound({"t"}, names)};
    if (factor.formula.nodes().back().constant)
        factor.constant = evaluate<double>(factor.formula, {});
    return factor;
}

Flow::Flow(const FlowEquation& equation, const Names& names, double startTime)
    : inertia_(factorOf(equation.inertia, names)), friction_(factorOf(equation.friction, names)),
      damping_(factorOf(equation.damping, names)), force_(factorOf(equation.force, names)),
      hasInertia_(!inertia_.isZero()), startTime_(startTime) {
    if (!hasInertia_ && friction_.isZero() && damping_.isZero())
        throw InputError("equation", "every derivative in it has the factor 0");
}

Factors Flow::at(double elapsed) const {
    const double t = startTime_ + elapsed;
    if (solvesForVelocity())
        return {friction_.at(t), damping_.at(t), 0, force_.at(t)};
    if (!hasInertia_)
        return {1, 0, 0, force_.at(t) / friction_.at(t)};
    const double inertia = inertia_.at(t);
    const double damping = damping_.at(t) / inertia;
    return {friction_.at(t) / inertia, damping,
            damping_.isZero() ? 0 : (damping_.slopeAt(t) - (damping * inertia_.slopeAt(t))) / inertia,
            force_.at(t) / inertia};
}

double Flow::firstMoment(double step) const {
    // The second keeps the moment apart from the start time in a double.
    static constexpr double shareOfStep = 1e-14;
    static constexpr double shareOfStartTime = 1e-10;
    if (at(0).finite())
        return 0;
    // How far x has moved after a short time, in units of the gradient. It must tend to 0 with that time.
    const auto moveAfter = [this](double elapsed) {
        const Factors factors = at(elapsed);
        const double braked = elapsed * factors.friction;
        return !factors.finite() || (hasInertia_ && braked < 0)
                   ? notANumber
                   : std::abs(elapsed * factors.force * (hasInertia_ ? elapsed / (1 + braked) : 1));
    };
    const double moment = std::max(shareOfStep * step, shareOfStartTime * std::abs(startTime_));
    if (!(moveAfter(moment) <= moveAfter(16 * moment) / 2))
        throw InputError("equation", "no solution starts at t = " + roundedText(startTime_) +
                                         ", where a factor is infinite or has no value; give a later t0");
    return moment;
}

FlowEquation equationOf(const Settings& run) {
    // A slider changes only the values of the names.
    static const Memo kept;
    const std::string text =
        run.valueOr(run.has("of") ? followedEquation : "equation", std::string(gradientFlow));
    return *kept.get<FlowEquation>(text, Task::unwatched(), [&text] { return parseFlowEquation(text); });
}

Flow flowOf(const Settings& run) {
    const FlowEquation equation = equationOf(run);
    Names names = namesOf(run);
    // The equation has β as "beta", and a parameter may be written either way.
    for (const std::string& name : equation.names())
        for (const auto& [given, value] : namesOf(run))
            if (equations::canonicalName(given) == equations::canonicalName(name))
                names.emplace(name, value);
    return {equation, names, run.valueOr("t0", 0.0)};
}

} // namespace stepscope::flows
