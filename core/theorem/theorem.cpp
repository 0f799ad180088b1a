#include "core/theorem/theorem.h"

#include "core/method/rule/statements.h"
#include "core/method/weight_operations.h"

namespace stepscope::theorem {

std::string measureKey(Measure measure) {
    return std::array{"gap", "best-gap", "distance"}.at(static_cast<std::size_t>(measure));
}

Formula Theorem::parsedBound() const {
    // Only the formulas of a rule may call theta.
    return rules::statementsOf("bound = " + bound).front().value;
}

std::function<double(double)> Theorem::boundFor(double smoothness, double distance) const {
    return [formula = parsedBound(), smoothness, distance](double n) {
        return fold<double>(formula, [&](const FormulaNode& node, double left, double right, double) {
            if (node.operation == Operation::Variable)
                return formula.nameOf(node) == "n" ? n : formula.nameOf(node) == "L" ? smoothness : distance;
            if (node.operation == Operation::Number)
                return node.number;
            return node.operation == Operation::Theta ? thetaAt(left)
                                                      : applyOperation(node.operation, left, right);
        });
    };
}

} // namespace stepscope::theorem
