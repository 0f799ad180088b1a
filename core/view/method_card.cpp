#include "core/view/method_card.h"

#include "core/view/method_formulas.h"
#include "core/view/trend.h"

#include <algorithm>

namespace stepscope {
namespace {

/// "The gradient fell to 1 of its start" would say nothing.
std::string fallText(double share) {
    return share > 0.1 ? "fell by only " + roundedText(100 * (1 - share), 2) + " %."
                       : "fell to " + roundedText(share, 2) + " of its start.";
}

/// A rise may also be an overshoot that ends. On a quadratic, the outlook tells which it is. Elsewhere, only
/// a large rise counts.
bool isDiverging(const ShownRun& shown, const Problem& problem, const Task& task) {
    static constexpr double clearGrowth = 10;
    const auto growth = growthAtEnd(shown.rows);
    if (!growth)
        return false;
    const auto report = shown.report(problem, task).onQuadratics();
    const bool unsafe = report && report->outlook == Outlook::Unsafe;
    if (report && problem.traits().quadratic && problem.term() == nullptr &&
        !shown.run->options().sampling.noisy()) {
        const auto stable = shown.report(problem, task).largestStableScale();
        return unsafe && (*growth > clearGrowth || (stable && shown.method().scale() > *stable));
    }
    return *growth > clearGrowth;
}

std::pair<Here, std::string> answerHere(const ShownRun& shown, const Problem& problem, const Task& task) {
    const Trace::Rows& rows = shown.rows;
    if (shown.run->leftOut())
        return {Here::NotRun, "Not run: " + shown.run->whyLeftOut() + "."};
    if (shown.status.ending == Ending::Undefined)
        return {Here::NotRun, "It cannot go on, because " + shown.status.cause + "."};
    if (rows.means != nullptr && rows.means->diverged > 0)
        return {Here::Diverges, countText(rows.means->diverged) + " of " +
                                    countText(rows.means->draws, "repeat") + " diverged."};
    if (shown.status.ending == Ending::Diverged)
        return {Here::Diverges, "Diverges at iteration " + countText(rows.size - 1) + "."};
    if (rows.size < 2 && shown.status.ending == Ending::Converged)
        return {Here::StartsAtRest, "It starts within the tolerance."};
    if (rows.size < 2 || !shown.status.ending)
        return {Here::TooEarly, "…"};
    const double first = rows.gradientNorm[0];
    const double last = rows.gradientNorm[rows.size - 1];
    const std::string gradient = problem.term() != nullptr ? "The gradient mapping " : "The gradient ";
    if (first == 0)
        return {Here::StartsAtRest, gradient + "is 0 at the start."};
    if (const auto period = shown.run->options().sampling.noisy() ? std::nullopt : periodAtEnd(shown))
        return {Here::Cycles, "Cycles. Its points repeat every " + countText(*period, "iteration") + "."};
    if (isDiverging(shown, problem, task))
        return {Here::Diverges, "Diverging. " + gradient + "keeps growing."};
    if (rounded(last / first, 2) == 1 && rounded(rows.value[rows.size - 1], 6) <= rounded(rows.value[0], 6))
        return {Here::Slow, "Not yet. " + gradient + "has hardly changed."};
    if (last > first || rows.value[rows.size - 1] > rows.value[0])
        return {Here::Rises, "Not yet. " + (last > first ? gradient : problem.named("f ")) + "has risen."};
    // With noise a run may only hover, however far it has come.
    if (shown.run->options().sampling.noisy())
        return {Here::Slow, "Noisy. " + gradient + fallText(last / first)};
    if (last == 0)
        return {Here::Falls, "Converged. " + gradient + "reached 0."};
    if (last < first / 100)
        return {Here::Falls, "Converges. " + gradient + fallText(last / first)};
    return {Here::Slow, "Slow. " + gradient + fallText(last / first)};
}

Verdict::Tone toneOf(Here here) {
    if (here == Here::Falls)
        return Verdict::Tone::Good;
    if (here == Here::Diverges || here == Here::Cycles)
        return Verdict::Tone::Bad;
    return here == Here::Rises ? Verdict::Tone::Doubtful : Verdict::Tone::Neutral;
}

} // namespace

MethodCard methodCard(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const ShownRun& shown = input.selected;
    MethodCard card{shown.name,
                    shown.colour,
                    familiarFormulas(*shown.plan, shown.n),
                    multistepFormulas(*shown.plan, shown.n),
                    verdictsOn(shown, input.problem, task),
                    input.problem.traits().quadratic};
    // The formula alone would pass ISTA and SGD off as plain gradient descent.
    if (!card.formulas.empty() && !shown.run->leftOut()) {
        if (shown.run->options().sampling.noisy())
            card.formulas.back() += ",  with a noisy ∇f";
        if (input.problem.term() != nullptr && !shown.plan->options().method->typed)
            card.formulas.back() += ",  with the term's prox";
    }
    if (auto flow = flowVerdict(input))
        card.verdicts.push_back(std::move(*flow));
    std::tie(card.here, card.hereText) = answerHere(shown, input.problem, task);
    if (card.here == Here::Falls && !card.quadratic && card.verdicts.front().tone == Verdict::Tone::Bad)
        card.verdicts.push_back(Verdict{
            Verdict::Tone::Neutral,
            "The crosses are about other functions with this L",
            "along your run, f may curve much less than L, so that a longer step works.",
            "spectrum",
            {{"show", "top"}}}.about(Verdict::Topic::Caveat));
    return card;
}

void MethodCard::add(std::vector<Verdict> guarantees) {
    using Tone = Verdict::Tone;
    if (verdicts.empty() || guarantees.empty())
        return;
    // Under a term no other verdict covers the run, but a theorem does.
    const bool covered = guarantees.front().offersTheorem && here == Here::Falls;
    if (!covered && std::ranges::count(verdicts, Tone::Good, &Verdict::tone) == 0 &&
        guarantees.front().tone == Tone::Good)
        guarantees.front().tone = Tone::Neutral;
    // What holds on quadratics is no comfort on another function.
    for (Verdict& verdict : verdicts)
        if (!quadratic && guarantees.front().tone == Tone::Bad && verdict.tone == Tone::Good)
            verdict.tone = Tone::Neutral;
    verdicts.insert(verdicts.begin() + 1, guarantees.begin(), guarantees.end());
}

void MethodCard::add(AlwaysAnswer answer) {
    always = answer.answer;
    add(std::vector{std::move(answer.verdict)});
}

std::vector<MethodCard::Answer> MethodCard::answers() const {
    using Topic = Verdict::Topic;
    static constexpr std::array questions{
        "Here", "Quadratics", "Always", "At worst",   "Its flow",
        "Term", "Noise",      "Note",   "Other runs", "Order, zero-stability and the paper's certificate"};
    std::vector<Answer> lines{{Topic::Here, toneOf(here), questions.front(), hereText}};
    for (std::size_t place = 1; place < questions.size(); ++place) {
        Answer line{static_cast<Topic>(place), Verdict::Tone::Neutral, questions[place], "…"};
        Texts headlines;
        for (std::size_t i = 0; i < verdicts.size(); ++i) {
            if (verdicts[i].topic != line.topic)
                continue;
            if (line.evidence.empty()) {
                line.tone = verdicts[i].tone;
                line.text = verdicts[i].brief;
            }
            line.evidence.push_back(i);
            if (std::ranges::count(headlines, verdicts[i].headline) == 0)
                headlines.push_back(verdicts[i].headline);
        }
        if (line.topic == Topic::Caveat)
            line.text = joined(headlines, ". ") + ".";
        // The proof's line is there from the start, so that the others stay in place when it comes.
        if (!line.evidence.empty() || line.topic == Topic::Always)
            lines.push_back(std::move(line));
    }
    return lines;
}

} // namespace stepscope
