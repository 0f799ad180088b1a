#include "core/method/equations/equation.h"
#include "core/method/equations/searches.h"
#include "core/method/equations/solves.h"

namespace stepscope::equations {
namespace {

/// Of "x_1 ∈ ℝⁿ" only the x_1 matters. Anything else of that kind is a remark.
std::optional<Equation> mentionOf(const Clause& clause, Reading& reading) {
    try {
        Node name = parseSide(clause.sides.front(), reading);
        return name.kind == Node::Kind::Name && name.entry ? std::optional(Equation{{std::move(name)}})
                                                           : std::nullopt;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace

ParsedEquations parseEquations(const std::vector<Clause>& clauses, const Notation& notation, Texts& doubts) {
    Reading reading{notation, doubts};
    std::vector<Equation> equations;
    for (const Clause& clause : clauses) {
        if (clause.sides.size() == 1) {
            if (auto mention = mentionOf(clause, reading))
                equations.push_back(std::move(*mention));
            continue;
        }
        if (const Token& first = clause.sides.front().front();
            first.text == searchBegins || first.text == searchEnds) {
            equations.push_back({{{Node::Kind::Name, first.text, first.place}},
                                 parseCondition(clause.sides.back(), reading),
                                 clause.beforeLoop});
            continue;
        }
        Equation equation{.beforeLoop = clause.beforeLoop, .arrow = clause.arrow, .from = clause.from};
        for (const Tokens& side : clause.sides) {
            if (equation.value) {
                doubts.push_back("On line " + std::to_string(side.front().place.line) +
                                 ", only the first of several right sides is used.");
                break;
            }
            Node node = parseSide(side, reading);
            // b_t^2 = … sets b_t to the root.
            if (&side == &clause.sides.front() && clause.sides.size() == 2 && node.calls(Power) &&
                node.operands.front().kind == Node::Kind::Name && node.operands.back().text == "2") {
                equation.targets.push_back(node.operands.front());
                equation.value = callOf(Sqrt, node.place, parseSide(clause.sides.back(), reading));
                break;
            }
            if (node.kind == Node::Kind::Name && &side != &clause.sides.back())
                equation.targets.push_back(std::move(node));
            else
                equation.value = std::move(node);
        }
        if (equation.targets.empty())
            throw clause.place.error(
                "the left side must be one name, as in x_{k+1} = …; solve the equation for it");
        equations.push_back(std::move(equation));
    }
    spellOutSolves(equations, reading.functions.objective());
    return {std::move(equations), reading.functions.finish()};
}

} // namespace stepscope::equations
