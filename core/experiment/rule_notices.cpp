#include "core/experiment/rule_notices.h"

#include "core/method/capabilities.h"
#include "core/method/rule/rule_method.h"
#include "core/method/rule/slips.h"
#include "core/objective/term.h"
#include "core/solver/resting.h"

namespace stepscope {
namespace {

std::string noticeOnTerm(equations::TermUse use, const ProximalTerm* term) {
    using enum equations::TermUse;
    if (use == Projection && term == nullptr)
        return "The objective has no constraint, so the projection does nothing. Choose a set as its term.";
    if (use == Projection && !term->isSet())
        return "The objective's term is not a set, so the projection is read as the prox of that term.";
    if (use != None && term == nullptr)
        return std::string("The objective has no term, so the ") + (use == Prox ? "prox" : "soft threshold") +
               " does nothing.";
    if (use == SoftThreshold && (term->isSet() || !term->isSeparable()))
        return "The objective's term is not l1, so the soft threshold is read as the prox of that term.";
    return {};
}

} // namespace

Texts noticesOnRule(const Settings& run, const Problem* problem) {
    const auto* const formula = run.get<std::string>("a");
    const bool stepHasL = !run.has("a") || (formula != nullptr && formula->find('L') != std::string::npos);
    const auto read = rules::translationOf(run);
    Texts notices = read ? read->doubts : Texts();
    if (const std::string notice =
            read && problem != nullptr ? noticeOnTerm(read->termUse, problem->term()) : "";
        !notice.empty())
        notices.push_back(notice);
    std::ranges::move(rules::likelySlips(read ? read->rule : rules::ruleOf(run), stepHasL),
                      std::back_inserter(notices));
    return notices;
}

std::string warningUnderTerm(const Plan& plan, const Problem& problem, std::size_t iterations,
                             const Task& task) {
    // A rule that fails does so early, and an edit should not wait for a long run.
    static constexpr std::size_t mostTried = 10'000;
    if (!plan.underTerm() || !capabilitiesOf(plan.method()).run->startWithProx || usesCalculus(plan.method()))
        return {};
    const auto leaves = iterationLeavingMinimiser(plan.method(), std::min(iterations, mostTried), true, task);
    if (!leaves)
        return {};
    // A projection ignores its step, so it may hold a method in place that a penalty would let go.
    return std::string(problem.term()->isSet()
                           ? "with a penalty such as l1, and perhaps with this set too, it"
                           : "it") +
           " moves away from a minimiser of f + r in iteration " + countText(*leaves) +
           ". So it may end at a wrong point. The step of a prox must equal the total weight of the "
           "gradients "
           "that it has to balance, as in prox(x - a*grad(x), a).";
}

} // namespace stepscope
