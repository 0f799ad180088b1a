#include "core/view/method_card.h"

namespace stepscope {

MethodCard methodCard(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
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
    card.verdicts = verdictsOn(shown, input.problem, task);
    return card;
}

} // namespace stepscope
