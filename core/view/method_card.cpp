#include "core/view/method_card.h"

namespace stepscope {
namespace {

using Tone = MethodCard::Tone;
using Verdict = MethodCard::Verdict;

std::string brief(double value) {
    return roundedText(value, 3);
}

std::string regionSentence(const Report& report, double smoothness) {
    const double allowed = report.stableReach.value_or(0);
    const std::string wedge = "A(α) angle " + roundedText(report.wedgeDegrees.value_or(0)) + "°";
    if (allowed == infinity)
        return "Every a is allowed; real interval (−∞, 0], " + wedge + ".";
    if (allowed == 0)
        return "No a is stable: the real interval is empty.";
    return "The largest a is " + brief(allowed / smoothness) + "; real interval [−" + brief(allowed) +
           ", 0], " + wedge + ".";
}

Verdict absoluteVerdict(const Report& report, double smoothness, double scale, bool quadratic) {
    const double reach = smoothness * scale;
    const double allowed = report.stableReach.value_or(0);
    const std::string region = " " + regionSentence(report, smoothness);
    const std::string reaches = "λa reaches " + brief(reach);
    const Settings limit{{"at", "limit"}};
    switch (report.absoluteStability) {
    case AbsoluteStability::Stable:
        return {Tone::Good, "Stable",
                reaches + (allowed < infinity ? " of the allowed " + brief(allowed) : "") + "." + region,
                "stability", limit};
    case AbsoluteStability::Marginal:
        return {Tone::Doubtful, "Marginal",
                reaches +
                    ". In the limit no root is outside the circle but some are on it, so this test decides "
                    "nothing." +
                    region,
                "stability", limit};
    case AbsoluteStability::Unstable: {
        const double modulus = rootModulus(report.limit.characteristic, -reach);
        const std::string growth =
            modulus > 1.0005 ? " At λ = L, each step multiplies the error by " + roundedText(modulus) + "."
                             : "";
        return {Tone::Bad, "Unstable",
                reaches + ", beyond the allowed " + brief(allowed) + "." + growth + region +
                    (quadratic ? "" : " Where f curves less than L, a run may converge all the same."),
                "stability", limit};
    }
    case AbsoluteStability::NoLimit:
        break;
    }
    const bool grows = report.limit.alpha == Tendency::Grows || report.limit.gamma == Tendency::Grows;
    return {grows ? Tone::Bad : Tone::Doubtful,
            "No limit",
            "as n → ∞ " + report.limit.whyNot() +
                (grows ? ", so the region at step n shrinks until no a is small enough."
                       : ", so only the region at each step can be drawn."),
            "stability",
            {{"at", "step"}}};
}

Verdict orderVerdict(const Order& order, double step) {
    Verdict verdict{.view = "schedule", .options = {{"show", "beta"}}};
    if (order.ownGrid < 0)
        return {Tone::Bad,
                "Inconsistent",
                "the α do not add up to −1, so even a minimum is not left in place.",
                "schedule",
                {{"show", "alpha"}}};
    verdict.tone = order.ownGrid > 0 ? Tone::Good : Tone::Neutral;
    verdict.headline = "Order " + std::to_string(order.ownGrid);
    if (order.anyGrid == order.ownGrid)
        verdict.sentence = "on its own grid and on any other.";
    else
        verdict.sentence = "on its own grid, but " +
                           (order.anyGrid < 0 ? "inconsistent" : std::to_string(order.anyGrid)) +
                           " on arbitrary ones.";
    if (order.stretch)
        verdict.sentence += " It has order 1 on steps " + brief(*order.stretch) +
                            " times as long, h = " + brief(step * *order.stretch) +
                            (*order.stretch > 1 ? ", which is why it accelerates." : ".");
    else if (order.ownGrid == 0)
        verdict.sentence += " It keeps minima in place, but does not follow the flow in time.";
    return verdict;
}

Verdict zeroVerdict(ZeroStability stability) {
    if (stability == ZeroStability::Uniform)
        return {Tone::Good,
                "Zero-stable",
                "a disturbance stays within one bound, whenever it starts.",
                "zero-stability",
                {{"show", "products"}}};
    if (stability == ZeroStability::EachStart)
        return {Tone::Doubtful,
                "Zero-stable from each start",
                "a disturbance stays bounded, but the bound Z(n) grows with n.",
                "zero-stability",
                {{"show", "bound"}}};
    return {Tone::Bad,
            "Not zero-stable",
            "a disturbance grows without bound even with no gradient.",
            "zero-stability",
            {{"show", "products"}}};
}

Verdict certificateVerdict(const std::optional<Certificate>& certificate, double smoothness,
                           Convexity convexity, bool restarts) {
    if (!certificate)
        return {Tone::Neutral, "No certificate",
                "the Lyapunov argument needs two steps with momentum n/(n + 1 + r). On quadratics, see the "
                "exact worst case.",
                "worst-case"};
    if (certificate->failedCondition) {
        const double largest = certificate->largestReach / smoothness;
        return {Tone::Doubtful,
                "Not certified",
                "Lyapunov condition " + std::to_string(*certificate->failedCondition) +
                    " fails at n = " + countText(static_cast<std::size_t>(certificate->failedAt)) +
                    (largest > 0 ? ". All four hold up to a = " + brief(largest) + "."
                                 : ", and no a mends that."),
                "lyapunov",
                {{"show", "margins"}}};
    }
    std::string sentence = "all four Lyapunov conditions hold with r = " + brief(certificate->r) +
                           ", so f − f* falls like " + brief(certificate->rateConstant / smoothness / 2) +
                           " LR²/n²";
    if (convexity != Convexity::Convex)
        return {Tone::Doubtful,
                "Certified for convex f only",
                sentence + " there, but not necessarily here.",
                "lyapunov",
                {{"show", "margins"}}};
    return {Tone::Good,
            "Certified",
            sentence + (restarts ? " until the first restart." : "."),
            "lyapunov",
            {{"show", "energy"}}};
}

std::optional<Verdict> convexityVerdict(Convexity convexity) {
    if (convexity == Convexity::Convex)
        return std::nullopt;
    return Verdict{Tone::Doubtful,
                   convexity == Convexity::NotConvex ? "f is not convex" : "f may not be convex",
                   "the certificate and the worst case do not apply, and absolute stability speaks only of "
                   "eigenvalues from 0 to L. Order and zero-stability still hold.",
                   "spectrum",
                   {{"show", "eigenvalues"}}};
}

} // namespace

MethodCard methodCard(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, {}, task);
    const ShownRun& shown = input.selected;
    const Method& method = shown.method();
    const Row row = method.row(shown.n);
    MethodCard card{shown.name, shown.colour, row.steps, shown.n, method.scale() * row.step};
    for (std::size_t j = row.steps; j-- > 0;)
        if (row.alpha[j] != 0)
            card.terms.push_back({-row.alpha[j], j, false});
    for (std::size_t j = row.steps + 1; j-- > 0;)
        if (row.beta[j] != 0)
            card.terms.push_back({-method.scale() * row.gamma(j), j, true});

    const Report& report = shown.plan->report(input.problem, task);
    const Convexity convexity = input.problem.convexity(task);
    if (!report.canMove)
        card.verdicts.push_back(
            {Tone::Bad,
             "Cannot move",
             "on this schedule every gradient has weight zero. The method needs steps that change.",
             "schedule",
             {{"show", "gamma"}}});
    card.verdicts.push_back(
        absoluteVerdict(report, input.smoothness(), method.scale(), input.problem.traits().quadratic));
    if (const auto verdict = convexityVerdict(convexity))
        card.verdicts.push_back(*verdict);
    card.verdicts.push_back(certificateVerdict(report.certificate, input.smoothness(), convexity,
                                               shown.plan->restart() != Restart::None));
    card.verdicts.push_back(orderVerdict(report.order, card.step));
    card.verdicts.push_back(zeroVerdict(report.zeroStability));
    return card;
}

} // namespace stepscope
