#include "core/formula/latex.h"
#include "core/formula/latex_text.h"

#include <algorithm>
#include <array>

namespace stepscope {
namespace {

enum class Binding { Comparison, Sum, Product, Power, Atom };

struct Piece {
    std::string text;
    Binding binding = Binding::Atom;

    [[nodiscard]] std::string as(Binding needed) const { return binding < needed ? bracketed() : text; }
    [[nodiscard]] std::string bracketed() const { return "\\left(" + text + "\\right)"; }
    /// For a place where a leading minus would follow another operator.
    [[nodiscard]] std::string following(Binding needed) const {
        return text.front() == '-' ? bracketed() : as(needed);
    }
};

Piece combined(Operation operation, const Piece& left, const Piece& right) {
    const std::string function = "\\" + std::string(functionName(operation));
    if (isComparison(operation)) {
        static constexpr std::array signs{" < ", " \\le ", " > ", " \\ge ", " = ", " \\ne "};
        const auto index = static_cast<std::size_t>(operation) - static_cast<std::size_t>(Operation::Less);
        return {left.as(Binding::Sum) + signs[index] + right.as(Binding::Sum), Binding::Comparison};
    }
    switch (operation) {
    case Operation::Mod:
        return {"\\operatorname{mod}" + Piece{left.text + ", " + right.text}.bracketed()};
    case Operation::Floor:
        return {"\\left\\lfloor " + left.text + "\\right\\rfloor "};
    case Operation::Add:
        return {left.as(Binding::Sum) + " + " + right.following(Binding::Sum), Binding::Sum};
    case Operation::Subtract:
        return {left.as(Binding::Sum) + " - " + right.following(Binding::Product), Binding::Sum};
    case Operation::Multiply: {
        const std::string factor = right.following(Binding::Product);
        return {left.as(Binding::Product) + (isDigit(factor.front()) ? " \\cdot " : " \\, ") + factor,
                Binding::Product};
    }
    case Operation::Divide:
        return {"\\frac{" + left.text + "}{" + right.text + "}", Binding::Power};
    case Operation::Power:
        return {left.as(Binding::Atom) + "^{" + right.text + "}", Binding::Power};
    case Operation::Min:
    case Operation::Max:
        return {function + Piece{left.text + ", " + right.text}.bracketed()};
    case Operation::Negate:
        return {"-" + left.following(Binding::Product), Binding::Product};
    case Operation::Sqrt:
        return {"\\sqrt{" + left.text + "}", Binding::Power};
    case Operation::Abs:
        return {"\\left|" + left.text + "\\right|"};
    case Operation::Gradient:
        return {"\\nabla f" + left.bracketed(), Binding::Power};
    case Operation::Dot:
        return {"\\left\\langle " + left.text + ", " + right.text + "\\right\\rangle "};
    case Operation::Norm:
        return {"\\left\\|" + left.text + "\\right\\|"};
    case Operation::Theta:
        return {"\\theta_{" + left.text + "}"};
    case Operation::Value:
        return {"f" + left.bracketed(), Binding::Power};
    case Operation::Sign:
        return {"\\operatorname{sign}" + left.bracketed(), Binding::Power};
    case Operation::Prox:
    case Operation::ProxF:
        return {"\\operatorname{prox}_{" + right.following(Binding::Product) +
                    (operation == Operation::Prox ? R"( \, r})" : R"( \, f})") + left.bracketed(),
                Binding::Power};
    case Operation::Hessian:
    case Operation::HessianSolve:
        return {"\\nabla^2 f" + left.bracketed() + (operation == Operation::Hessian ? " " : "^{-1} ") +
                    right.following(Binding::Power),
                Binding::Product};
    case Operation::LineMinimum:
        return {R"(\operatorname*{arg\,min}_{\tau \ge 0} f)" +
                    Piece{left.text + " + \\tau " + right.following(Binding::Power)}.bracketed(),
                Binding::Product};
    default:
        return {function + left.bracketed(), Binding::Power};
    }
}

Piece chosen(const Piece& condition, const Piece& left, const Piece& right) {
    return {R"(\begin{cases} )" + left.text + R"( & \text{if } )" + condition.text +
                (condition.binding == Binding::Comparison ? "" : R"( \ne 0)") + R"( \\ )" + right.text +
                R"( & \text{otherwise} \end{cases})",
            Binding::Comparison};
}

} // namespace

std::string latexOfNumber(double number) {
    std::string text = exactText(number);
    const std::size_t exponent = text.find('e');
    if (exponent == std::string::npos)
        return text;
    return text.substr(0, exponent) + " \\cdot 10^{" +
           exactText(parseNumber(text.substr(exponent + 1)).value_or(0)) + "}";
}

std::string latexOfName(std::string_view name) {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 22> greek{
        {{"alpha", "α"}, {"beta", "β"},  {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"}, {"zeta", "ζ"},
         {"eta", "η"},   {"theta", "θ"}, {"iota", "ι"},  {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
         {"nu", "ν"},    {"xi", "ξ"},    {"rho", "ρ"},   {"sigma", "σ"}, {"tau", "τ"},     {"upsilon", "υ"},
         {"phi", "φ"},   {"chi", "χ"},   {"psi", "ψ"},   {"omega", "ω"}}};
    const std::size_t stemLength = std::min(name.find_first_of("_0123456789", 1), name.size());
    const std::string_view stem = name.substr(0, stemLength);
    std::string text(stem);
    const auto* const letter = std::ranges::find_if(
        greek, [stem](const auto& entry) { return entry.first == stem || entry.second == stem; });
    if (letter != greek.end())
        text = (letter->first == "phi" ? "\\var" : "\\") + std::string(letter->first);
    else if (stem.size() > 1 || stem.front() == '_')
        text = "\\mathrm{" + latexOfText(stem) + "}";
    std::string index(name.substr(stemLength));
    if (index.starts_with('_'))
        index.erase(0, 1);
    std::ranges::replace(index, '_', ',');
    return index.empty() ? text : text + "_{" + latexOfText(index) + "}";
}

std::string latexOf(const Formula& formula) {
    const auto pieceOf = [&formula](const FormulaNode& node, Piece& left, Piece& right,
                                    const Piece& condition) -> Piece {
        if (node.operation == Operation::Number) {
            std::string text = latexOfNumber(node.number);
            const bool simple = text.find_first_of("-\\") == std::string::npos;
            return {std::move(text), simple ? Binding::Atom : Binding::Product};
        }
        if (operandCount(node.operation) == 0)
            return {node.operation == Operation::Pi ? "\\pi" : latexOfName(formula.nameOf(node))};
        if (node.operation == Operation::Lookup)
            return {latexOfName(formula.nameOf(node)) + "[" + left.text + "]"};
        Piece piece = node.operation == Operation::If ? chosen(condition, left, right)
                                                      : combined(node.operation, left, right);
        // Each operand is used once. Dropping it keeps a long sum from costing quadratic memory.
        left = right = {};
        return piece;
    };
    return fold<Piece>(formula, pieceOf).text;
}

} // namespace stepscope
