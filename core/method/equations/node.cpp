#include "core/method/equations/node.h"

#include "core/base/text.h"
#include "core/base/unicode.h"
#include "core/formula/printing.h"

#include <cstdlib>
#include <map>

namespace stepscope::equations {
namespace {

std::string shifted(const std::string& letter, int offset) {
    return offset == 0 ? letter : letter + (offset > 0 ? "+" : "−") + std::to_string(std::abs(offset));
}

std::string typesetName(const Node& node, const std::string& letter) {
    static const std::map<std::string_view, std::string> marks{
        {"hat", "\u0302"}, {"bar", "\u0304"}, {"tilde", "\u0303"}, {"prime", "′"}, {"star", "*"}};
    std::string stem;
    Texts lower;
    for (std::string_view rest = node.text; !rest.empty();) {
        const std::string_view part = rest.substr(0, rest.find('_'));
        rest.remove_prefix(std::min(part.size() + 1, rest.size()));
        const std::string shown = greekLetter(part) != 0 ? utf8Of(greekLetter(part)) : std::string(part);
        if (stem.empty() || stem == "Δ")
            stem += shown;
        else if (marks.contains(part))
            stem += marks.at(part);
        else
            lower.push_back(shown);
    }
    const bool half = node.offset && std::erase(lower, "half") > 0;
    if (node.offset)
        lower.push_back(letter.empty() ? shifted("n", *node.offset)
                                       : shifted(letter, *node.offset) + (half ? "+½" : ""));
    if (node.entry)
        lower.push_back(*node.entry < 0 ? shifted("", *node.entry) : std::to_string(*node.entry));
    return lower.empty() ? stem : stem + "_{" + joined(lower, ",") + "}";
}

Formula::Index appendTo(Formula& formula, const Node& node,
                        const std::function<std::string(const Node&)>& nameOf) {
    if (node.kind != Node::Kind::Call) {
        const std::string name = node.kind == Node::Kind::Number ? node.text : nameOf(node);
        if (node.kind == Node::Kind::Number || name == "0")
            return formula.add(numberNode(parseNumber(name).value_or(0)));
        const Formula::Index leaf = name == "pi" ? formula.add({.operation = Pi}) : formula.addVariable(name);
        const int shift = node.kind == Node::Kind::Counter ? node.offset.value_or(0) : 0;
        return shift == 0
                   ? leaf
                   : formula.add(shift > 0 ? Add : Subtract, leaf, formula.add(numberNode(std::abs(shift))));
    }
    if (node.calls(Local, Repeat))
        return formula.addVariable(node.calls(Local) ? node.text : node.operands.front().text);
    std::vector<Formula::Index> operands;
    for (const Node& operand : node.operands)
        operands.push_back(appendTo(formula, operand, nameOf));
    if (node.operation == If)
        return formula.add(If, operands[1], operands[2], operands[0]);
    if (node.operation == Lookup)
        return formula.addLookup(node.text, operands[0]);
    // A projection has no step until the types are known.
    if (node.operation == Prox && operands.size() == 1)
        operands.push_back(formula.addVariable(""));
    Formula::Index result = formula.add(node.operation, operands[0], operands[operands.size() > 1 ? 1 : 0]);
    for (std::size_t i = 2; i < operands.size(); ++i)
        result = formula.add(node.operation, result, operands[i]);
    return result;
}

} // namespace

Node withoutFactorOne(Node node) {
    for (std::size_t side = 0; node.calls(Multiply) && side < 2; ++side)
        if (node.operands[side].kind == Node::Kind::Number && node.operands[side].text == "1")
            return std::move(node.operands[1 - side]);
    return node;
}

Formula formulaOf(const Node& node, const std::function<std::string(const Node&)>& nameOf) {
    Formula formula;
    appendTo(formula, node, nameOf);
    return formula;
}

std::string typeset(const Node& node, const std::string& letter) {
    return mathsOf(formulaOf(node, [&letter](const Node& leaf) {
        if (leaf.kind == Node::Kind::Counter)
            return letter;
        return leaf.kind == Node::Kind::Name ? typesetName(leaf, letter) : leaf.text;
    }));
}

std::string spelt(const Node& name, const std::string& letter) {
    std::string text = typeset(name, letter);
    if (const std::size_t brace = text.find("_{"); brace != std::string::npos && brace + 4 == text.size())
        return text.substr(0, brace + 1) + text[brace + 2];
    return text;
}

} // namespace stepscope::equations
