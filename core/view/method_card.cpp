#include "core/view/method_card.h"

#include <algorithm>

namespace stepscope {

MethodCard methodCard(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const ShownRun& shown = input.selected;
    const Method& method = shown.method();
    const Row row = hasRows(method) ? method.row(shown.n) : Row{.steps = 0};
    MethodCard card{shown.name, shown.colour, row.steps, shown.n, method.scale() * row.step};
    for (std::size_t j = row.steps; j-- > 0;)
        if (row.alpha[j] != 0)
            card.terms.push_back({-row.alpha[j], j, false});
    for (std::size_t j = row.steps + 1; j-- > 0;)
        if (row.beta[j] != 0)
            card.terms.push_back({-method.scale() * row.gamma(j), j, true});
    card.verdicts = verdictsOn(shown, input.problem, task);
    card.quadratic = input.problem.traits().quadratic;
    return card;
}

void MethodCard::add(std::vector<Verdict> guarantees) {
    using Tone = Verdict::Tone;
    if (verdicts.empty() || guarantees.empty())
        return;
    if (std::ranges::count(verdicts, Tone::Good, &Verdict::tone) == 0 &&
        guarantees.front().tone == Tone::Good)
        guarantees.front().tone = Tone::Neutral;
    // What holds on quadratics is no comfort on another function.
    for (Verdict& verdict : verdicts)
        if (!quadratic && guarantees.front().tone == Tone::Bad && verdict.tone == Tone::Good)
            verdict.tone = Tone::Neutral;
    verdicts.insert(verdicts.begin() + 1, guarantees.begin(), guarantees.end());
}

} // namespace stepscope
