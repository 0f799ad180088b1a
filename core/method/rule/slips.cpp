#include "core/method/rule/slips.h"

#include "core/formula/parser.h"

#include <algorithm>
#include <set>

namespace stepscope::rules {
namespace {

/// The names that a product is multiplied and divided by. A gradient counts as the name "grad".
struct Factors {
    std::set<std::string> above;
    std::set<std::string> below;
};

/// The factors of every name, gradient, product, quotient and negation in the formula.
std::vector<Factors> factorsOfNodes(const Formula& formula) {
    std::vector<Factors> all;
    fold<Factors>(formula, [&](const FormulaNode& node, Factors left, Factors right, const Factors&) {
        if (node.operation == Operation::Divide)
            std::swap(right.above, right.below);
        if (node.operation == Operation::Gradient || node.operation == Operation::Variable)
            return all.emplace_back(
                Factors{{node.operation == Operation::Gradient ? "grad" : formula.nameOf(node)}});
        if (node.operation != Operation::Multiply && node.operation != Operation::Divide &&
            node.operation != Operation::Negate)
            return Factors();
        left.above.merge(right.above);
        left.below.merge(right.below);
        return all.emplace_back(std::move(left));
    });
    return all;
}

} // namespace

Texts namesKnownTo(const Rule& rule) {
    std::set<std::string> known{"x", "grad", "norm", "f_star"};
    for (const Statement* const statement : rule.statements()) {
        if (!statement->target.empty())
            known.insert(statement->target);
        for (const FormulaName& read : statement->value.names())
            if (rule.parameters.contains(read.name))
                known.insert(read.name);
    }
    return {known.begin(), known.end()};
}

std::string likelyMeaning(const std::string& name, const Texts& known) {
    if (name == "k" || name == "t" || name == "i")
        return "; the passes are counted by n, from 0, so did you mean n?";
    if (std::ranges::count(Texts{"lr", "learning_rate", "step_size", "stepsize"}, name) > 0)
        return "; the step is called a, so did you mean a?";
    // Short names are all near each other, and so are numbered ones such as beta1 and beta2.
    const auto unnumbered = [](std::string text) {
        std::erase_if(text, isDigit);
        return text;
    };
    for (const std::string& other : known)
        if (std::min(characterCount(name), characterCount(other)) >= 3 &&
            editDistance(unnumbered(name), unnumbered(other)) == 1)
            return "; did you mean " + inQuotes(other) + "?";
    return {};
}

Texts likelySlips(const Rule& rule, bool stepHasL) {
    const Texts known = namesKnownTo(rule);
    std::set<std::string> slips;
    for (const Statement* const statement : rule.statements()) {
        for (const Factors& factors : factorsOfNodes(statement->value)) {
            const auto isGiven = [&](const char* name, const std::set<std::string>& among) {
                return among.contains(name) && std::ranges::count(known, name) == 0;
            };
            for (const char* const step : {"a", "h"})
                if (stepHasL && isGiven(step, factors.above) && isGiven("L", factors.below))
                    slips.insert(std::string(step) + "/L divides by L twice, because the step " + step +
                                 " already holds 1/L. Write " + step + " alone, or set a to a plain number.");
            const auto isVariable = [&known](const std::string& name) {
                return std::ranges::count(known, name) > 0;
            };
            if (isGiven("e", factors.above) && std::ranges::any_of(factors.above, isVariable))
                slips.insert("e is Euler's number, 2.718. If you meant the step, write a.");
        }
    }
    return {slips.begin(), slips.end()};
}

} // namespace stepscope::rules
