#include "core/method/equations/operators.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

constexpr std::string_view usualTermNames = "f g h r F G H J P R psi Psi phi Phi Omega";
constexpr std::string_view indicatorNames = "iota delta I chi";

/// In a script, the letters of "tg" are always two names.
Tokens lettersOfScript(std::span<const Token> script, const Notation& notation) {
    Tokens tokens;
    for (const Token& token : script) {
        const bool letters = token.isWord() && !token.whole && greekLetter(token.text) == 0 &&
                             !notation.targets.contains(token.text) &&
                             !notation.declared.contains(token.text);
        for (std::size_t i = 0; i < (letters ? token.text.size() : 1); ++i)
            tokens.push_back({token.kind, letters ? token.text.substr(i, 1) : token.text, token.place, true});
    }
    return tokens;
}

/// Where the term stands among the tokens of a script.
struct TermInScript {
    std::size_t first = 0;
    std::size_t end = 0;
    TermUse use = TermUse::Prox;
};

std::optional<TermInScript> findTerm(const Tokens& tokens) {
    const auto afterScripts = [&tokens](std::size_t i) {
        while (tokenAt(tokens, i).isAny({"_", "^"}) ||
               (tokenAt(tokens, i).is("(") && tokenAt(tokens, i + 1).is("·")))
            i = endOfGroup(tokens, tokens[i].is("(") ? i : i + 1);
        return i;
    };
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (tokens[i].isAny({"‖", "|"})) {
            const std::size_t end = afterScripts(std::min(i + 3, tokens.size()));
            if (!isAmong(spellingOf(std::span(tokens).first(end).subspan(i)), "‖·‖_1 ‖.‖_1 |·|_1 |·|"))
                throw tokens[i].place.error(
                    "write prox_{t r} with the step t, and choose r as the objective's term");
            return TermInScript{i, end, TermUse::SoftThreshold};
        }
        if (isAmong(tokens[i].text, indicatorNames) && tokenAt(tokens, i + 1).is("_") &&
            isAmong(spellingOf(std::span(tokens).first(afterScripts(i + 1)).subspan(i + 1)),
                    "_C _K _Q _S _X _Omega"))
            return TermInScript{i, afterScripts(i + 1), TermUse::Projection};
    }
    for (std::size_t i = tokens.size(); i-- > 0;)
        if (tokens[i].isWord() && isAmong(tokens[i].text, usualTermNames))
            return TermInScript{i, afterScripts(i + 1)};
    return std::nullopt;
}

} // namespace

TermUse operatorAt(std::span<const Token> tokens, std::size_t position, const Notation& notation) {
    const std::string& word = tokens[position].text;
    const Token& next = tokenAt(tokens, position + 1);
    if (notation.targets.contains(word) || notation.declared.contains(word))
        return TermUse::None;
    if (lowered(word) == "prox")
        return TermUse::Prox;
    if (isAmong(lowered(word), "proj project") || (isAmong(word, "P Pi") && next.isAny({"_", "(", "["})))
        return TermUse::Projection;
    if (isAmong(lowered(word), "soft shrink softthreshold shrinkage"))
        return TermUse::SoftThreshold;
    if (!isAmong(word, "S T ST") || !next.is("_"))
        return TermUse::None;
    // S_k and T_{max} are numbers. A threshold has a Greek letter or a fraction, and its argument follows.
    const std::size_t end = endOfGroup(tokens, position + 2);
    const bool threshold =
        std::ranges::any_of(tokens.first(end).subspan(position + 2), [](const Token& token) {
            return greekLetter(token.text) != 0 || token.isAny({"/", "frac"});
        });
    return threshold && tokenAt(tokens, end).isAny({"(", "["}) ? TermUse::SoftThreshold : TermUse::None;
}

void FunctionNames::noteGradient(const std::string& name, Place place) {
    if (!name.empty() && !smooth_.empty() && name != smooth_)
        throw place.error("there is only one objective, but the equations have gradients of " + smooth_ +
                          " and of " + name);
    smooth_ = name.empty() ? smooth_ : name;
}

Tokens FunctionNames::noteOperator(TermUse use, std::span<const Token> script, const Notation& notation,
                                   Place place) {
    Tokens tokens = lettersOfScript(script, notation);
    const auto term = use == TermUse::Prox ? findTerm(tokens) : std::nullopt;
    std::string name = term ? spellingOf(std::span(tokens).first(term->end).subspan(term->first)) : "";
    if (term && name.ends_with('*'))
        throw place.error("the prox of a conjugate is not known; write it with Moreau's identity, as "
                          "v − t prox_{r/t}(v/t)");
    use = term ? term->use : use;
    if (use == TermUse::Projection && !script.empty())
        name = "the set " + (term ? name.substr(name.find('_') + 1) : spellingOf(script));
    if (use == TermUse::SoftThreshold)
        name = "‖·‖₁";
    operators_.push_back({name.substr(0, name.find("(·")), place, use});
    if (use == TermUse::Projection)
        return {};
    if (const TermInScript found = term.value_or(TermInScript()); term) {
        // A 1 takes the term's place, so that r/L is read as 1/L.
        const auto first = tokens.begin() + static_cast<std::ptrdiff_t>(found.first);
        *first = {Token::Kind::Number, "1", first->place, true};
        tokens.insert(tokens.erase(first + 1, tokens.begin() + static_cast<std::ptrdiff_t>(found.end)) - 1,
                      {Token::Kind::Symbol, "*", place});
        if (const Token& before = tokenAt(tokens, found.first - 1);
            found.first == 0 || before.nesting() > 0 || before.isAny({"*", "·", ","}))
            tokens.erase(tokens.begin() + static_cast<std::ptrdiff_t>(found.first));
    }
    for (Token& token : tokens)
        token.text = token.is(",") ? "*" : token.text;
    return term && spellingOf(tokens) == "1" ? Tokens() : tokens;
}

TermUse FunctionNames::finish() const {
    std::string term;
    TermUse most = TermUse::None;
    for (const auto& [function, place, use] : operators_) {
        if (function == objective())
            continue;
        if (!term.empty() && !function.empty() && function != term)
            throw place.error(joined(
                {"the objective has only one term, but the equations have two: ", term, " and ", function},
                ""));
        term = function.empty() ? term : function;
        most = std::max(most, use);
    }
    return most;
}

} // namespace stepscope::equations
