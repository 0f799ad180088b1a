#pragma once

#include "core/base/settings.h"

#include <array>
#include <cstdint>
#include <functional>
#include <span>

// The one tree for everything that a user types: an objective, a coefficient, and each assignment of a rule
// or of a paper's equations. It is parsed in parser.cpp, evaluated in evaluation.h, and printed in printing.h
// and latex.h.
namespace stepscope {

enum class Operation : std::uint8_t {
    // Without an operand.
    Number,
    Variable,
    Pi,
    // With two.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Mod,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    // With one.
    Negate,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tanh,
    Abs,
    Floor,
    If,
    // Only a rule has the rest, and only its compiler gives them a meaning.
    Gradient,
    Dot,
    Norm,
    Theta,
    Value,
    Sign,
    Prox,
    ProxF,
    Hessian,
    HessianSolve,
    LineMinimum,
    Lookup,
    // These exist only while equations are read: see equations/searches.h.
    Repeat,
    Local,
};

/// Operands come before the node that uses them, so every pass over a formula is a plain loop.
struct FormulaNode {
    Operation operation = Operation::Number;
    std::uint32_t left = 0;  ///< For a variable, its slot.
    std::uint32_t right = 0; ///< The same as `left` if there is only one operand.
    double number = 0;
    bool constant = true; ///< No variable below it.
    /// `If` gives `left` where this operand is not 0, and else `right`. For `Lookup`, this is the list's
    /// slot.
    std::uint32_t condition = 0;
    /// What the decimal that was typed has beyond `number`, for wide arithmetic.
    std::array<double, 3> remainder{};
};

struct FormulaName {
    std::string name;
    int column = 0; ///< Where it first appears.
};

/// For a run of letters that is a product, as xy may be, the length of its first factor. Otherwise 0.
using FirstFactor = std::function<std::size_t(std::string_view name)>;

/// Its last node is the root. Threads can share a formula once it is built.
class Formula {
public:
    using Index = std::uint32_t;

    static constexpr std::size_t longest = 10'000;
    static constexpr int deepest = 200;

    Formula() = default;
    /// Throws an input error with the column.
    explicit Formula(std::string_view text, const FirstFactor& firstFactor = {});
    /// From nodes whose variables have slots but no names.
    explicit Formula(std::vector<FormulaNode> nodes) : nodes_(std::move(nodes)) {}

    // Each of these appends a node, and returns its index.
    Index add(const FormulaNode& node);
    Index add(Operation operation, Index left, Index right, Index condition = 0);
    Index addVariable(std::string_view name, int column = 1);
    Index addLookup(std::string_view list, Index entry);

    /// The formula over `variables`, in that order, with `constants` put in. Unless it is one of those, e is
    /// Euler's number. Any other name is an input error.
    [[nodiscard]] Formula bound(const Texts& variables, const Names& constants = {}) const;

    [[nodiscard]] const std::vector<FormulaNode>& nodes() const { return nodes_; }
    /// The variables, by slot.
    [[nodiscard]] const std::vector<FormulaName>& names() const { return names_; }
    [[nodiscard]] const Texts& lists() const { return lists_; }
    /// Of a variable or of the list of a lookup.
    [[nodiscard]] const std::string& nameOf(const FormulaNode& node) const;
    [[nodiscard]] bool uses(std::string_view name) const;
    [[nodiscard]] bool has(Operation operation) const;

private:
    std::vector<FormulaNode> nodes_;
    std::vector<FormulaName> names_;
    Texts lists_;
};

/// The name a function is typed with, or nothing for an operator.
std::string_view functionName(Operation operation);

constexpr int operandCount(Operation operation) {
    if (operation <= Operation::Pi)
        return 0;
    if (operation == Operation::If)
        return 3;
    return operation <= Operation::Unequal || operation == Operation::Dot ||
                   (operation >= Operation::Prox && operation < Operation::Lookup)
               ? 2
               : 1;
}

constexpr bool isComparison(Operation operation) {
    return operation >= Operation::Less && operation <= Operation::Unequal;
}

/// The node for a number, which stands for the shortest decimal that reads as it.
FormulaNode numberNode(double number);

/// Works out a T for each node from those of its operands, and returns that of the root. A T may be a number,
/// a type, a text or a register. `resultOf(node, left, right, condition)` gets T() for an operand that the
/// node does not have, and the left one again for the right one of a function.
template <class T, class Result>
T fold(const Formula& formula, const Result& resultOf) {
    std::vector<T> results;
    results.reserve(formula.nodes().size());
    T none{};
    for (const FormulaNode& node : formula.nodes()) {
        const int operands = operandCount(node.operation);
        results.push_back(resultOf(node, operands > 0 ? results[node.left] : none,
                                   operands > 0 ? results[node.right] : none,
                                   operands > 2 ? results[node.condition] : none));
    }
    return std::move(results.back());
}

} // namespace stepscope
