#include "core/method/rule/variables.h"

#include <algorithm>

namespace stepscope::rules {
namespace {

bool givesVector(const Formula& formula, const NameSet& vectors) {
    return fold<int>(formula, [&](const FormulaNode& node, int left, int right, int condition) -> int {
               using enum Operation;
               if (node.operation == Variable)
                   return vectors.contains(formula.nameOf(node));
               if (node.operation > If && node.operation != Sign)
                   return node.operation == Gradient ||
                          (node.operation >= Prox && node.operation <= HessianSolve);
               return left | right | condition;
           }) != 0;
}

} // namespace

NameSet vectorsOf(const Rule& rule) {
    NameSet vectors{"x"};
    for (std::size_t known = 0; known != vectors.size();) {
        known = vectors.size();
        for (const Statement* const statement : rule.statements())
            if (!statement->target.empty() && !vectors.contains(statement->target) &&
                givesVector(statement->value, vectors))
                vectors.insert(statement->target);
    }
    return vectors;
}

std::span<const Statement> loopAt(std::span<const Statement> statements) {
    std::size_t length = 1;
    for (int depth = 1; depth > 0; ++length)
        depth += (statements[length].kind == Statement::Kind::While ? 1 : 0) -
                 (statements[length].kind == Statement::Kind::End ? 1 : 0);
    return statements.first(length);
}

NameSet targetsOf(std::span<const Statement> statements) {
    NameSet targets;
    for (const Statement& statement : statements)
        if (statement.kind == Statement::Kind::Assignment)
            targets.insert(statement.target);
    return targets;
}

std::vector<bool> callsWithout(const Formula& formula, const NameSet& names) {
    std::vector<bool> marked;
    fold<int>(formula, [&](const FormulaNode& node, int left, int right, int condition) -> int {
        const bool reads = node.operation == Operation::Variable ? names.contains(formula.nameOf(node))
                                                                 : (left | right | condition) != 0;
        marked.push_back(!reads &&
                         (node.operation == Operation::Gradient || node.operation == Operation::Value));
        return reads ? 1 : 0;
    });
    for (std::size_t i = marked.size(); i-- > 0;) {
        const FormulaNode& node = formula.nodes()[i];
        if (marked[i] && operandCount(node.operation) > 0)
            marked[node.left] = marked[node.right] = true;
        if (marked[i] && node.operation == Operation::If)
            marked[node.condition] = true;
    }
    return marked;
}

RuleNumbers numbersOf(const Rule& rule) {
    NameSet searched;
    for (std::size_t i = 0; i < rule.pass.size(); ++i) {
        if (rule.pass[i].kind == Statement::Kind::While)
            searched.merge(targetsOf(loopAt(std::span(rule.pass).subspan(i))));
        if (rule.pass[i].value.has(Operation::LineMinimum))
            searched.insert(rule.pass[i].target);
    }
    NameSet skipped = vectorsOf(rule);
    RuleNumbers numbers;
    for (const Statement& statement : rule.pass)
        if (!statement.target.empty() && skipped.insert(statement.target).second)
            numbers.names.insert(searched.contains(statement.target)
                                     ? numbers.names.begin() + static_cast<std::ptrdiff_t>(numbers.searched++)
                                     : numbers.names.end(),
                                 statement.target);
    return numbers;
}

} // namespace stepscope::rules
