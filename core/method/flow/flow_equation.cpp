// Each side of the equation is parsed as a paper's formula, in which x″, x′, ∇²f(x) and ∇f(x) are names (see
// derivatives.h). It is then multiplied out, to find the factor of each of them.
#include "core/method/flow/flow_equation.h"

#include "core/formula/latex.h"
#include "core/formula/parser.h"
#include "core/method/equations/syntax.h"
#include "core/method/flow/derivatives.h"
#include "core/method/rule/statements.h"

#include <algorithm>
#include <utility>

namespace stepscope::flows {
namespace {

using namespace equations;

const std::string form =
    "a flow must have the form M x″ + D x′ + H ∇²f(x) x′ + G ∇f(x) = 0, where M, D, H and G depend only on t";

/// A product of the `markWords`, with one bit for each.
enum Product : unsigned { Plain = 0, Acceleration = 1, Velocity = 2, DampedVelocity = 2 + 4, Force = 8 };
/// A sum of such products, each with its factor.
using Sum = std::map<unsigned, Node>;

bool isMark(const Node& node) {
    return node.kind == Node::Kind::Name &&
           (std::ranges::count(markWords, node.text) > 0 || node.text.starts_with(pointWord));
}

void addTo(Sum& sum, unsigned product, Node factor, bool negated) {
    const Place place = factor.place;
    if (const auto found = sum.find(product); found != sum.end())
        found->second = callOf(negated ? Subtract : Add, place, found->second, std::move(factor));
    else if (negated && factor.calls(Negate))
        sum.emplace(product, std::move(factor.operands.front()));
    else
        sum.emplace(product, negated ? callOf(Negate, place, std::move(factor)) : std::move(factor));
}

Sum multipliedOut(const Node& node) {
    if (!anyNode(node, isMark)) {
        if (anyNode(node,
                    [](const Node& part) { return part.kind == Node::Kind::Call && part.operation > If; }))
            throw node.place.error(form + ", and the gradient is taken at x itself");
        return node.text == "0" ? Sum() : Sum{{Plain, node}};
    }
    if (const auto* const mark = std::ranges::find(markWords, node.text); mark != markWords.end())
        return {{1U << static_cast<unsigned>(mark - markWords.begin()),
                 Node{Node::Kind::Number, "1", node.place}}};
    if (!node.calls(Add, Subtract, Negate, Multiply, Divide))
        throw node.place.error(form +
                               (node.calls(Gradient) ? ", and the gradient is taken at x itself" : ""));
    const Sum right = multipliedOut(node.operands.back());
    Sum left = node.calls(Negate) ? Sum() : multipliedOut(node.operands.front());
    if (node.calls(Add, Subtract, Negate)) {
        for (const auto& [product, factor] : right)
            addTo(left, product, factor, !node.calls(Add));
        return left;
    }
    if (node.calls(Divide) && (right.size() != 1 || !right.contains(Plain)))
        throw node.place.error(right.empty() ? "this divides by 0" : form);
    Sum result;
    for (const auto& [first, factor] : left) {
        for (const auto& [second, other] : right) {
            if ((first & second) != 0)
                throw node.place.error(form);
            addTo(result, first | second, withoutFactorOne(callOf(node.operation, node.place, factor, other)),
                  false);
        }
    }
    return result;
}

/// What the parser would read as something else than the user meant.
void refuseMisreadings(Node& node) {
    if (node.product == Node::Product::AfterDivisor && !anyNode(node.operands.back(), isMark))
        throw node.place.error("it is not clear whether this factor is above or below the bar; add brackets");
    if (node.kind == Node::Kind::Name && node.text.ends_with("_prime"))
        throw node.place.error(
            "only the point of the gradient may have a derivative; write the flow as one equation in it");
    if (node.kind == Node::Kind::Name && node.entry)
        node.text += "_" + std::to_string(std::abs(*std::exchange(node.entry, std::nullopt)));
}

void refuseUnknownFunctions(const Tokens& tokens) {
    for (std::size_t i = 0; i + 3 < tokens.size(); ++i)
        if (tokens[i].isWord() && !isFunctionWord(tokens[i].text) &&
            spellingOf(std::span(tokens).subspan(i + 1, 3)) == "(t)")
            throw tokens[i].place.error(spelt({Node::Kind::Name, tokens[i].text}, "") +
                                        "(t) is not known; write it out as a formula in t");
}

/// The pieces between commas and line breaks. A line that starts or ends with a sign goes on across the
/// break.
std::vector<Tokens> phrasesOf(const Tokens& tokens) {
    const auto isSign = [](const Token& token) { return token.isAny({"+", "-", "*", "="}); };
    std::vector<Tokens> phrases(1);
    bool broken = false;
    for (int depth = 0; const Token& token : tokens) {
        if (token.is("\n") ||
            (depth == 0 && (token.isAny({",", ";", "."}) || isAmong(token.text, "with and for where")))) {
            if (!token.is("\n"))
                phrases.emplace_back();
            broken = depth == 0;
            continue;
        }
        if (std::exchange(broken, false) && !phrases.back().empty() && !isSign(token) &&
            !isSign(phrases.back().back()))
            phrases.emplace_back();
        depth += token.nesting();
        phrases.back().push_back(token);
    }
    std::erase_if(phrases, [](const Tokens& phrase) { return phrase.empty(); });
    return phrases;
}

/// A phrase beside the equation may only say what holds anyway.
void checkRemark(const Tokens& phrase, Texts& facts) {
    const std::string text = spellingOf(phrase);
    const bool atStart = phrase.size() > 4 && phrase[1].is("(");
    if (atStart && phrase[0].text == pointWord)
        facts.emplace_back("The flow starts at the objective's start point.");
    else if (atStart && phrase[0].text == markWords[1] && !text.ends_with(")=0"))
        throw phrase[0].place.error("a flow starts at rest, so its first velocity must be 0");
    else if (!(atStart && phrase[0].text == markWords[1]) &&
             std::ranges::any_of(phrase, [](const Token& token) {
                 return token.assigns() || std::ranges::count(markWords, token.text) > 0;
             }))
        throw phrase[0].place.error(
            "a flow is one equation; put this into it, or give a number in \"parameters\"");
}

/// Drops a label such as (2.1) after the equation.
void dropLabel(Tokens& tokens) {
    if (const std::size_t size = tokens.size();
        size > 4 && tokens[size - 3].is("(") && tokens[size - 3].spaced && tokens[size - 2].isNumber() &&
        (tokens[size - 4].isNumber() || std::ranges::count(markWords, tokens[size - 4].text) > 0))
        tokens.resize(size - 3);
}

std::string typesetSide(Node side) {
    static constexpr std::array shown{"x″", "x′", "∇²f(x)", "∇f(x)"};
    forEachNode(side, [](Node& node) {
        if (const auto* const mark = std::ranges::find(markWords, node.text); mark != markWords.end())
            node.text = shown.at(static_cast<std::size_t>(mark - markWords.begin()));
    });
    return typeset(side, "");
}

FlowEquation equationOf(Tokens tokens, Texts facts) {
    dropLabel(tokens);
    refuseUnknownFunctions(tokens);
    const auto sign = std::ranges::find_if(tokens, &Token::assigns);
    if (std::ranges::count_if(tokens, &Token::assigns) != 1 || sign == tokens.begin() ||
        sign + 1 == tokens.end())
        throw tokens.front().place.error("a flow needs one = between two sides, as in x' = -∇f(x)");
    Notation notation{.targets = {std::string(pointWord)}, .latex = true};
    for (const std::string_view word : markWords)
        notation.targets.emplace(word);
    Reading reading{notation, facts};
    std::array sides{parseSide({tokens.begin(), sign}, reading),
                     parseSide({sign + 1, tokens.end()}, reading)};
    Sum sum;
    for (Node& side : sides) {
        forEachNode(side, refuseMisreadings);
        for (auto& [product, factor] : multipliedOut(side))
            addTo(sum, product, std::move(factor), &side == &sides.back());
    }
    FlowEquation equation{.typeset = typesetSide(sides[0]) + " = " + typesetSide(sides[1]),
                          .facts = std::move(facts)};
    const std::map<unsigned, std::optional<Formula>*> places{{Acceleration, &equation.inertia},
                                                             {Velocity, &equation.friction},
                                                             {DampedVelocity, &equation.damping},
                                                             {Force, &equation.force}};
    for (const auto& [product, factor] : sum) {
        if (!places.contains(product))
            throw factor.place.error(form);
        *places.at(product) = formulaOf(factor, [](const Node& leaf) { return leaf.text; });
    }
    if (!equation.force || sum.size() == 1)
        throw tokens.front().place.error(equation.force ? "the equation needs a derivative, x' or x''"
                                                        : "the equation needs the gradient ∇f(x)");
    return equation;
}

} // namespace

Texts FlowEquation::names() const {
    Texts all;
    for (const auto* const factor : {&inertia, &friction, &damping, &force})
        for (const FormulaName& read : *factor ? (*factor)->names() : std::vector<FormulaName>())
            if (read.name != "t" && std::ranges::count(all, read.name) == 0)
                all.push_back(read.name);
    return all;
}

FlowEquation parseFlowEquation(std::string_view text) try {
    if (characterCount(text) > rules::longestRule)
        throw InputError("may be at most " + countText(rules::longestRule, "character") + " long");
    const std::vector<Tokens> phrases = phrasesOf(markedTokensOf(text).tokens);
    const auto main = std::ranges::find_if(phrases, [](const Tokens& phrase) {
        return std::ranges::count(phrase, markWords[3], &Token::text) +
                   std::ranges::count(phrase, "∇", &Token::text) >
               0;
    });
    if (main == phrases.end())
        throw Place().error("the equation needs the gradient, as in x' = -∇f(x)");
    Texts facts;
    for (const Tokens& phrase : phrases)
        if (&phrase != &*main)
            checkRemark(phrase, facts);
    return equationOf(*main, std::move(facts));
} catch (const InputError& error) {
    throw InputError("equation", error.cause()).atLine(error.line()).atColumn(error.column());
}

std::string latexOfFlow(const FlowEquation& equation, const Names& names) {
    Texts terms;
    for (const auto& [factor, symbol] : {std::pair(&equation.inertia, R"(\ddot x)"),
                                         {&equation.friction, R"(\dot x)"},
                                         {&equation.damping, R"(\nabla^2 f(x) \, \dot x)"},
                                         {&equation.force, R"(\nabla f(x))"}}) {
        if (!*factor)
            continue;
        const std::string text = latexOf(**factor);
        const Operation root = (*factor)->nodes().back().operation;
        terms.push_back(
            (text == "1" ? ""
                         : (root == Add || root == Subtract || root == Negate ? "\\left(" + text + "\\right)"
                                                                              : text) +
                               " \\, ") +
            symbol);
    }
    std::string latex = "\\[\n  " + joined(terms, " + ") + " = 0";
    for (const auto& [name, value] : names)
        latex += ", \\quad " + latexOfName(name) + " = " + latexOfNumber(rounded(value, 6));
    return latex + "\n\\]\n";
}

bool looksLikeFlow(std::string_view text) {
    if (text.size() > 4 * rules::longestRule)
        return false;
    const MarkedTokens marked = markedTokensOf(text);
    bool hasIterate = false;
    for (std::size_t i = 0; i < marked.tokens.size(); ++i)
        hasIterate =
            hasIterate || (marked.tokens[i].text == pointWord && !tokenAt(marked.tokens, i + 1).is("("));
    return std::ranges::count(marked.tokens, markWords[3], &Token::text) > 0 &&
           std::ranges::any_of(marked.tokens, &Token::assigns) &&
           (marked.hasDot || (marked.hasPrime && !hasIterate));
}

} // namespace stepscope::flows
