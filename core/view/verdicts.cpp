#include "core/view/verdicts.h"
#include "core/solver/runnable.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// Steps that follow a line to this share are called linear. They come from an elimination, which costs
/// digits.
constexpr double straightSteps = 1e-9;

using Tone = Verdict::Tone;

std::string brief(double value) {
    return roundedText(value, 3);
}

std::string clockSentence(const Order& order, const ClockReading& clock, double step) {
    if (clock.stallsAt)
        return " Its own clock does not rise at iteration " + countText(*clock.stallsAt) +
               ", so no grid gives it order 1.";
    if (order.stretch)
        return " Its own clock gives it order 1 on steps " + brief(*order.stretch) +
               " times as long, h = " + brief(step * *order.stretch) +
               (*order.stretch > 1 ? ", which is why it accelerates." : ".");
    return " It has order 1 on its own clock, which ends at t = " + brief(clock.own) + ", " +
           brief(clock.own / clock.scheduled) + " times the sum of its steps.";
}

Verdict orderVerdict(const Order& order, const ClockReading& clock, double step) {
    if (order.ownGrid < 0)
        return {Tone::Bad,
                "Inconsistent",
                "at some n the α do not add up to −1, so even a minimum is not left in place.",
                "schedule",
                {{"show", "alpha"}}};
    Verdict verdict{order.ownGrid > 0 ? Tone::Good : Tone::Neutral,
                    "Order " + std::to_string(order.ownGrid),
                    "on its schedule's grid",
                    "schedule",
                    {{"show", "clock"}}};
    if (order.anyGrid == order.ownGrid)
        verdict.sentence += order.ownGrid > 0 ? " and on any other" : "";
    else
        verdict.sentence += ", but " + (order.anyGrid < 0 ? "inconsistent" : std::to_string(order.anyGrid)) +
                            " on arbitrary ones";
    verdict.sentence += order.rowsCovered ? ", for n below " + countText(*order.rowsCovered) + "." : ".";
    if (order.ownGrid == 0)
        verdict.sentence += clockSentence(order, clock, step);
    return verdict;
}

/// For a rule, whose grid is its own clock.
Verdict clockVerdict(const Order& order, const Method& method) {
    const std::size_t count = order.rowsCovered.value_or(1);
    const auto stepAt = [&method](std::size_t n) { return method.scale() * method.row(n).step; };
    const double first = stepAt(0);
    const double last = stepAt(count - 1);
    const double slope = (last - first) / static_cast<double>(std::max<std::size_t>(count - 1, 1));
    bool straight = count > 2;
    for (std::size_t n = 0; n < count && straight; ++n)
        straight = std::abs(first + slope * static_cast<double>(n) - stepAt(n)) <= straightSteps * stepAt(n);
    std::string steps = "go from " + brief(first) + " to " + brief(last);
    if (straight && std::abs(last - first) <= straightSteps * first)
        steps = "are all " + brief(first);
    else if (straight && slope > 0)
        steps = "grow linearly, h = " + brief(slope) + " (n + " + brief(first / slope) + ")";
    return {order.ownGrid > 0 ? Tone::Good : Tone::Neutral,
            "Order " + std::to_string(order.ownGrid),
            "for n below " + countText(count) + " it is a " + std::to_string(method.steps()) +
                "-step method on its own clock, whose steps " + steps + ".",
            "schedule",
            {{"show", "step"}}};
}

Verdict zeroVerdict(ZeroStability stability) {
    const Settings products{{"show", "products"}};
    switch (stability) {
    case ZeroStability::Uniform:
        return {Tone::Good, "Zero-stable", "a disturbance stays within one bound, whenever it starts.",
                "zero-stability", products};
    case ZeroStability::EachStart:
        return {Tone::Doubtful,
                "Zero-stable from each start",
                "a disturbance stays bounded, but the bound Z(n) grows with n.",
                "zero-stability",
                {{"show", "bound"}}};
    case ZeroStability::Unstable:
        return {Tone::Bad, "Not zero-stable", "a disturbance grows without bound even with no gradient.",
                "zero-stability", products};
    case ZeroStability::Undecided:
        break;
    }
    return {Tone::Doubtful, "Zero-stability unknown", "the limit of the α does not decide it.",
            "zero-stability", products};
}

Verdict certificateVerdict(const std::optional<Certificate>& certificate, const ShownRun& shown,
                           const Problem& problem, const Task& task) {
    if (!certificate)
        return {Tone::Neutral,
                "No certificate",
                "the Lyapunov argument needs two steps with a momentum like that of NAG-c or FISTA.",
                "worst-case",
                {{"show", "gap"}}};
    const double smoothness = problem.trustedSmoothness(task);
    const Settings margins{{"show", "margins"}};
    if (certificate->failedCondition) {
        const double largest = certificate->largestReach / smoothness;
        const std::string remedy = certificate->rowsCovered || !scalesWithStep(shown.method())
                                       ? "."
                                       : ". All four hold up to a = " + brief(largest) + ".";
        return {Tone::Doubtful, "The paper's certificate fails",
                "Lyapunov condition " + std::to_string(*certificate->failedCondition) +
                    " fails at n = " + countText(static_cast<std::size_t>(certificate->failedAt)) +
                    (largest > 0 || !scalesWithStep(shown.method()) ? remedy : ", and no a mends that."),
                "lyapunov", margins};
    }
    std::string sentence = "all four Lyapunov conditions hold with r = " + brief(certificate->r);
    if (certificate->rowsCovered)
        return {Tone::Doubtful, "Certified for this run only",
                sentence + " for n below " + countText(*certificate->rowsCovered) +
                    ". Later rows cannot be judged.",
                "lyapunov", margins};
    if (std::isnan(certificate->rateConstant))
        return {Tone::Doubtful,
                "Certified without a rate",
                sentence +
                    ", so on a convex f without restart f − f* ≤ r²R²/(2B). But B does not grow like n².",
                "lyapunov",
                {{"show", "energy"}}};
    sentence += ", so on a convex f, f − f* falls like " + brief(certificate->rateConstant / smoothness / 2) +
                " LR²/n²" + (measuresOutput(shown.method()) ? " at the points handed to grad" : "");
    if (problem.convexity(task) != Convexity::Convex)
        return {Tone::Doubtful, "Certified for convex f only", sentence + ", but not necessarily here.",
                "lyapunov", margins};
    if (problem.smoothnessIsAssumed(task))
        return {Tone::Doubtful, "Certified if L holds",
                sentence + ". But the given L is below the computed one.", "lyapunov", margins};
    return {Tone::Good,
            "Certified",
            sentence + (shown.plan->restart() != Restart::None ? " until the first restart." : "."),
            "lyapunov",
            {{"show", "energy"}}};
}

Verdict convexityVerdict(Convexity convexity) {
    return {Tone::Doubtful,
            convexity == Convexity::NotConvex ? "f is not convex" : "f may not be convex",
            "the certificate and the worst case do not apply, and the outlook and the limit speak only of "
            "eigenvalues from 0 to L. Order and zero-stability still hold.",
            "spectrum",
            {{"show", "eigenvalues"}}};
}

/// What the verdicts take for granted, or the run leaves unused.
std::vector<Verdict> caveatsOn(const ShownRun& shown, const Problem& problem, const Task& task) {
    std::vector<Verdict> caveats;
    if (const std::string unused = unusedScheduleText(*shown.plan); !unused.empty())
        caveats.push_back({Tone::Doubtful, "Schedule not used", unused + ".", "convergence"});
    for (const std::string& notice : shown.run->ruleNotices())
        caveats.push_back({Tone::Doubtful, "Check the rule", notice, "convergence"});
    if (!shown.run->termWarning().empty())
        caveats.push_back({Tone::Doubtful, "Leaves the minimiser", shown.run->termWarning(), "convergence"});
    if (shown.plan->hasHistory())
        caveats.push_back({Tone::Doubtful, "This run does not start at rest",
                           "its earlier points are given, as they are for a run that starts on a cycle. The "
                           "outlook and the worst cases are for a start at rest.",
                           "trajectory"});
    if (const std::string doubt = problem.doubtAboutSmoothness(task);
        !doubt.empty() && shown.analyses(task).linear())
        caveats.push_back({Tone::Doubtful,
                           problem.smoothnessIsLocal() ? "L is local" : "L is assumed",
                           doubt + ".",
                           "spectrum",
                           {{"show", "top"}}});
    for (Verdict& caveat : caveats)
        caveat.topic = Verdict::Topic::Caveat;
    return caveats;
}

Verdict noiseVerdict(double gain, const ShownRun& shown, const Problem& problem) {
    const std::string size =
        std::isfinite(gain) ? "up to " + brief(gain) + " σ²" : "more than a computer's largest number";
    return Verdict{Tone::Neutral,
                   "Noise gain",
                   "on a quadratic with this L" +
                       std::string(problem.term() != nullptr ? " and no term" : "") +
                       ", errors of length σ add " + size + " to the expected gap after " +
                       countText(shown.run->options().iterations, "iteration") + ".",
                   "sweep",
                   {{"metric", "noise-gain"}}}
        .about(Verdict::Topic::Noise, std::isfinite(gain) ? "It adds " + size + " on a quadratic."
                                                          : "It can blow up on a quadratic.");
}

/// How the term and the noise enter the run.
std::vector<Verdict> conditionsOf(const ShownRun& shown, const Problem& problem, const Task& task) {
    std::vector<Verdict> verdicts;
    if (problem.term() != nullptr && !shown.run->leftOut()) {
        const bool own = static_cast<bool>(capabilitiesOf(shown.method()).run->startWithProx);
        verdicts.push_back(Verdict{Tone::Neutral, own ? "Its own prox" : "Proximal form",
                                   proximalFormText(shown.method()), "convergence"}
                               .about(Verdict::Topic::Term,
                                      own ? "It runs with its own prox." : "It runs in its proximal form."));
    }
    if (const auto gain = shown.run->options().sampling.noisy() && shown.analyses(task).linear()
                              ? shown.report(problem, task).noiseGain()
                              : Lack())
        verdicts.push_back(noiseVerdict(*gain, shown, problem));
    return verdicts;
}

std::vector<Verdict> rowVerdicts(const RowAnalyses& rows, const ShownRun& shown, const Problem& problem,
                                 const Task& task) {
    const Method& method = shown.method();
    const MultistepReport multistep = *shown.report(problem, task).multistep();
    const Report& report = multistep.theory;
    std::vector<Verdict> verdicts;
    if (!report.canMove)
        verdicts.push_back({Tone::Bad,
                            "Cannot move",
                            "in this run every gradient has weight zero.",
                            "schedule",
                            {{"show", "gamma"}},
                            {},
                            Verdict::Topic::Caveat});
    verdicts.push_back(limitVerdict(shown, problem, task).about(Verdict::Topic::Quadratics));
    if (shown.plan->readsIterations()) {
        verdicts.back().tone = Tone::Neutral;
        verdicts.back().sentence += " But the method is made for N iterations, and ends there.";
    }
    if (const Convexity convexity = problem.convexity(task); convexity != Convexity::Convex)
        verdicts.push_back(convexityVerdict(convexity).about(Verdict::Topic::Caveat));
    verdicts.push_back(certificateVerdict(report.certificate, shown, problem, task));
    if (!multistep.order)
        verdicts.push_back(
            {Tone::Neutral,
             countText(stagesOf(method), "gradient") + " in a pass",
             "each of them counts as one iteration. The order of the whole pass is not worked out.",
             "schedule",
             {{"show", "gamma"}}});
    else if (capabilitiesOf(method).rows->clockRows > 0)
        verdicts.push_back(clockVerdict(report.order, method));
    else
        verdicts.push_back(
            orderVerdict(report.order, rows.clock(), method.scale() * method.row(shown.n).step));
    verdicts.push_back(zeroVerdict(report.zeroStability));
    return verdicts;
}

} // namespace

void Verdict::limitTo(const std::string& scope) {
    if (scope.empty())
        return;
    tone = tone == Tone::Good ? Tone::Neutral : tone;
    sentence += " This is " + scope + ".";
    if (brief.ends_with('.'))
        brief.insert(brief.size() - 1, " (" + scope.substr(0, scope.find(',')) + ")");
}

std::vector<Verdict> verdictsOn(const ShownRun& shown, const Problem& problem, const Task& task) {
    const auto linear = shown.analyses(task).linear();
    const auto rows = shown.analyses(task).rows();
    std::vector<Verdict> verdicts{
        linear
            ? outlookVerdict(shown, problem, task)
            : Verdict{Tone::Neutral, "Run, but not analysed", linear.whyNot() + ".", "convergence"}.about(
                  Verdict::Topic::Quadratics, shown.isFlow() ? std::string(notForFlows) : "Not analysed.")};
    std::ranges::move(caveatsOn(shown, problem, task), std::back_inserter(verdicts));
    if (!linear) {
        std::ranges::move(conditionsOf(shown, problem, task), std::back_inserter(verdicts));
        return verdicts;
    }
    if (rows)
        std::ranges::move(rowVerdicts(*rows, shown, problem, task), std::back_inserter(verdicts));
    else
        verdicts.push_back({Tone::Neutral,
                            "No multistep form",
                            rows.whyNot() + ", so it has only its worst cases.",
                            "worst-case",
                            {{"show", "gap"}}});

    const double smoothness = problem.trustedSmoothness(task);
    const bool inDoubt =
        verdicts.front().tone == Tone::Bad || linear->outlook(smoothness) == Outlook::Unknown ||
        shown.status.ending == Ending::Diverged || (rows && !rows->report(smoothness).canMove) ||
        problem.smoothnessIsLocal() || shown.plan->hasHistory() ||
        (problem.traits().quadratic && problem.convexity(task) != Convexity::Convex);
    if (rows && !shown.plan->readsIterations() && linear->outlook(smoothness) == Outlook::Safe &&
        verdicts.front().tone != Tone::Bad)
        addStableMargin(verdicts.front(), shown, problem, task);
    for (Verdict& verdict : verdicts) {
        if (inDoubt && verdict.tone == Tone::Good)
            verdict.tone = Tone::Neutral;
        if (verdict.topic != Verdict::Topic::Caveat)
            verdict.limitTo(shown.report(problem, task).scope());
    }
    std::ranges::move(conditionsOf(shown, problem, task), std::back_inserter(verdicts));
    return verdicts;
}

} // namespace stepscope
