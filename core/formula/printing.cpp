#include "core/formula/printing.h"

#include "core/base/text.h"

namespace stepscope {
namespace {

/// How tightly a text holds together. One that is looser than its place needs gets brackets.
enum class Grip { Comparison, Sum, Sign, Product, Power, Atom };

struct Printed {
    std::string text;
    Grip grip = Grip::Atom;
    bool quotient = false;

    [[nodiscard]] std::string as(Grip needed) const { return grip < needed ? "(" + text + ")" : text; }
};

Printed printedCall(Operation operation, const Printed& left, const Printed& right, bool maths) {
    const std::string arguments =
        operandCount(operation) == 1 || right.text.empty() ? left.text : left.text + ", " + right.text;
    if (maths && (operation == Operation::Hessian || operation == Operation::HessianSolve))
        return {"∇²f(" + left.text + (operation == Operation::Hessian ? ") " : ")^{−1} ") +
                    right.as(Grip::Power),
                Grip::Product};
    if (maths && operation == Operation::ProxF)
        return {"prox_{" + (right.text.empty() ? "" : right.as(Grip::Product) + " ") + "f}(" + left.text +
                ")"};
    if (maths && operation == Operation::LineMinimum)
        return {"argmin_{τ} f(" + left.text + " + τ " + right.as(Grip::Power) + ")"};
    if (maths && operation == Operation::Norm)
        return {"‖" + arguments + "‖"};
    if (maths && operation == Operation::Dot)
        return {"⟨" + arguments + "⟩"};
    if (maths && (operation == Operation::Gradient || operation == Operation::Sqrt))
        return {(operation == Operation::Sqrt ? "√(" : "∇f(") + arguments + ")"};
    return {std::string(functionName(operation)) + "(" + arguments + ")"};
}

Printed printedOperation(Operation operation, const Printed& left, const Printed& right, bool maths) {
    const std::string minus = maths ? "−" : "-";
    if (isComparison(operation)) {
        static constexpr std::array signs{" < ", " <= ", " > ", " >= ", " == ", " != "};
        const auto index = static_cast<std::size_t>(operation) - static_cast<std::size_t>(Operation::Less);
        return {left.as(Grip::Sum) + signs[index] + right.as(Grip::Sum), Grip::Comparison};
    }
    switch (operation) {
    case Operation::Add:
    case Operation::Subtract:
        return {left.as(Grip::Sum) + " " + (operation == Operation::Add ? "+" : minus) + " " +
                    right.as(Grip::Product),
                Grip::Sum};
    case Operation::Negate:
        return {minus + left.as(Grip::Product), Grip::Sign};
    case Operation::Divide:
        return {left.as(Grip::Sign) + "/" + right.as(Grip::Power), Grip::Product, true};
    case Operation::Multiply: {
        const std::string factor = right.as(Grip::Power);
        if (!maths)
            return {left.as(Grip::Sign) + "*" + factor, Grip::Product};
        // 1/L ∇f would be as ambiguous here as it is in a paper.
        return {left.as(left.quotient ? Grip::Power : Grip::Sign) + (isDigit(factor.front()) ? " · " : " ") +
                    factor,
                Grip::Product};
    }
    case Operation::Power:
        return {left.as(Grip::Atom) + (maths ? "^{" + right.text + "}" : "^" + right.as(Grip::Atom)),
                Grip::Power};
    default:
        return printedCall(operation, left, right, maths);
    }
}

std::string printed(const Formula& formula, bool maths) {
    const auto textOf = [&](const FormulaNode& node, const Printed& left, const Printed& right,
                            const Printed& condition) -> Printed {
        switch (node.operation) {
        case Operation::Number:
            return {exactText(node.number)};
        case Operation::Variable:
            return {formula.nameOf(node)};
        case Operation::Pi:
            return {maths ? "π" : "pi"};
        case Operation::Lookup:
            return {formula.nameOf(node) + "[" + left.text + "]"};
        case Operation::If:
            return {"if(" + condition.text + ", " + left.text + ", " + right.text + ")"};
        default:
            return printedOperation(node.operation, left, right, maths);
        }
    };
    return fold<Printed>(formula, textOf).text;
}

} // namespace

std::string codeOf(const Formula& formula) {
    return printed(formula, false);
}

std::string mathsOf(const Formula& formula) {
    return printed(formula, true);
}

} // namespace stepscope
