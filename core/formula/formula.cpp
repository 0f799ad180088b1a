#include "core/formula/formula.h"

#include "core/base/input_error.h"
#include "core/base/wide.h"
#include "core/formula/parser.h"

#include <algorithm>
#include <numbers>

namespace stepscope {
namespace {

FormulaNode nodeOf(double nearest, const Wide& exact) {
    const Wide rest = exact - nearest;
    return {.number = nearest, .remainder = {rest.x[0], rest.x[1], rest.x[2]}};
}

} // namespace

FormulaNode numberNode(double number) {
    return nodeOf(number, math::asDecimal(number));
}

Formula::Formula(std::string_view text, const FirstFactor& firstFactor) {
    parseFormula(text, *this, firstFactor);
}

Formula::Index Formula::add(const FormulaNode& node) {
    nodes_.push_back(node);
    return static_cast<Index>(nodes_.size() - 1);
}

Formula::Index Formula::add(Operation operation, Index left, Index right, Index condition) {
    const bool constant = nodes_[left].constant && nodes_[right].constant &&
                          (operation != Operation::If || nodes_[condition].constant);
    return add({operation, left, right, 0, constant, condition});
}

Formula::Index Formula::addVariable(std::string_view name, int column) {
    const auto slot =
        static_cast<Index>(std::ranges::find(names_, name, &FormulaName::name) - names_.begin());
    if (slot == names_.size())
        names_.push_back({std::string(name), column});
    return add({.operation = Operation::Variable, .left = slot, .constant = false});
}

Formula::Index Formula::addLookup(std::string_view list, Index entry) {
    lists_.emplace_back(list);
    return add(Operation::Lookup, entry, entry, static_cast<Index>(lists_.size() - 1));
}

const std::string& Formula::nameOf(const FormulaNode& node) const {
    return node.operation == Operation::Lookup ? lists_[node.condition] : names_[node.left].name;
}

bool Formula::has(Operation operation) const {
    return std::ranges::count(nodes_, operation, &FormulaNode::operation) > 0;
}

Formula Formula::bound(const Texts& variables, const Names& constants) const {
    Formula result = *this;
    result.names_.clear();
    for (const std::string& variable : variables)
        result.names_.push_back({variable, 0});
    for (FormulaNode& node : result.nodes_) {
        if (const int operands = operandCount(node.operation); operands > 0)
            node.constant = result.nodes_[node.left].constant && result.nodes_[node.right].constant &&
                            (operands < 3 || result.nodes_[node.condition].constant);
        if (node.operation != Operation::Variable)
            continue;
        const auto& [name, column] = names_[node.left];
        if (const auto variable = std::ranges::find(variables, name); variable != variables.end()) {
            node.left = static_cast<std::uint32_t>(variable - variables.begin());
            result.names_[node.left].column = column;
        } else if (const auto constant = constants.find(name); constant != constants.end()) {
            node = numberNode(constant->second);
        } else if (name == "e") {
            node = nodeOf(std::numbers::e, Wide::_e);
        } else {
            Texts known = variables;
            for (const auto& entry : constants)
                known.push_back(entry.first);
            const std::string choices =
                known.empty() ? "" : "; this formula may use " + listed(known, "and", 16);
            throw InputError("unknown name " + inQuotes(name) + choices).atColumn(column);
        }
    }
    return result;
}

bool Formula::uses(std::string_view name) const {
    return std::ranges::any_of(
        names_, [name](const FormulaName& entry) { return entry.name == name && entry.column > 0; });
}

std::string_view functionName(Operation operation) {
    static constexpr std::array<std::string_view, 3> ofTwo{"min", "max", "mod"};
    static constexpr std::array<std::string_view, 20> others{
        "sqrt",  "exp",  "log",    "sin",     "cos",           "tanh",        "abs",
        "floor", "if",   "grad",   "dot",     "norm",          "theta",       "f",
        "sign",  "prox", "prox_f", "hessian", "hessian_solve", "line_minimum"};
    const auto after = [operation](Operation first) {
        return static_cast<std::size_t>(operation) - static_cast<std::size_t>(first);
    };
    if (operation >= Operation::Min && operation <= Operation::Mod)
        return ofTwo[after(Operation::Min)];
    return operation >= Operation::Sqrt && operation < Operation::Lookup ? others[after(Operation::Sqrt)]
                                                                         : "";
}

} // namespace stepscope
