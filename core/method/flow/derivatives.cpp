// A derivative by time may be written x', \dot{x}(t), dx/dt or \frac{\mathrm{d}x}{\mathrm{d}t}, and so on. To
// compare spellings, this file drops all braces and reads the texts of the tokens as one string.
#include "core/method/flow/derivatives.h"

#include "core/base/text.h"

#include <algorithm>

namespace stepscope::flows {
namespace {

using equations::Token;
using equations::Tokens;

/// No spelling has more tokens than this.
constexpr std::size_t longestSpelling = 48;

/// The name in the brackets after the first ∇ or grad, or else x.
std::string variableOf(const Tokens& tokens) {
    auto token =
        std::ranges::find_if(tokens, [](const Token& any) { return any.is("∇") || any.text == "grad"; });
    token = std::find_if(token, tokens.end(), [](const Token& any) { return any.is("("); });
    token = std::find_if(token, tokens.end(), [](const Token& any) { return any.isWord(); });
    return token == tokens.end() ? "x" : token->text;
}

/// Letters side by side are a product in LaTeX. In plain text, that holds only for the rx of rx'.
Tokens withProductsSplit(const Tokens& tokens, bool latex, const std::string& variable) {
    Tokens result;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        Token word = tokens[i];
        const bool product =
            word.isWord() && !word.whole && word.text.size() <= 3 && word.text != variable &&
            !equations::isFunctionWord(word.text) && equations::greekLetter(word.text) == 0 &&
            (latex || (word.text.ends_with(variable) && equations::tokenAt(tokens, i + 1).is("'")));
        if (!product)
            result.push_back(word);
        for (const char letter : product ? tokens[i].text : "") {
            word.text = {letter};
            result.push_back(word);
            word.spaced = false;
            ++word.place.column;
        }
    }
    return result;
}

struct Spelling {
    std::string text;
    std::vector<std::string_view> words;
};

std::vector<Spelling> spellingsFor(const std::string& x) {
    const auto [second, first, hessian, gradient] = markWords;
    std::vector<Spelling> all;
    for (const std::string time : {"", "(t)", "_t"}) {
        const auto add = [&](std::initializer_list<std::string> texts,
                             const std::vector<std::string_view>& words) {
            for (const std::string& text : texts)
                all.push_back({text, words});
        };
        const std::string at = x + time;
        add({at}, {pointWord});
        add({x + "'" + time, x + "^'" + time, "dot" + at, "d" + at + "/dt", "fracd" + at + "dt",
             "fracddt" + at, "d/dt" + at},
            {first});
        add({x + "''" + time, x + "\"" + time, x + "\u0308" + time, x + "^''" + time, "ddot" + at,
             "d^2" + at + "/dt^2", "fracd^2" + at + "dt^2", "fracd^2dt^2" + at},
            {second});
        for (const std::string f : {"f", "F", "E", "U", "V", "J", "L", "Phi", "phi", "Psi", ""}) {
            const std::string call = joined({f, "(", at, ")"}, "");
            add({"∇" + call, "∇_" + x + call, "grad" + call}, {gradient});
            add({"∇^2" + call, "hessian" + call, "Hess" + call}, {hessian});
            add({"fracddt∇" + call, "fracddt(∇" + call + ")", "d/dt∇" + call}, {hessian, first});
            if (!f.empty() && time.empty())
                add({"∇" + f}, {gradient});
            if (!f.empty() && time.empty())
                add({"∇^2" + f}, {hessian});
        }
        add({"f'(" + at + ")"}, {gradient});
    }
    return all;
}

/// The longest spelling that begins at `start` and closes its braces, with the place after it.
std::pair<const Spelling*, std::size_t> spellingAt(const Tokens& tokens, std::size_t start,
                                                   const std::vector<Spelling>& spellings) {
    std::pair<const Spelling*, std::size_t> longest;
    std::string text;
    int depth = 0;
    for (std::size_t i = start;
         i < std::min(tokens.size(), start + longestSpelling) && depth >= 0 && !tokens[start].is("{"); ++i) {
        const bool brace = tokens[i].isAny({"{", "}"});
        depth += brace ? tokens[i].nesting() : 0;
        text += brace ? "" : tokens[i].text;
        if (std::ranges::none_of(spellings,
                                 [&text](const Spelling& any) { return any.text.starts_with(text); }))
            break;
        // A bare ∇f before a bracket has another point than x.
        const bool cutShort =
            text.starts_with("∇") && !text.ends_with(')') && equations::tokenAt(tokens, i + 1).is("(");
        if (const auto found = std::ranges::find(spellings, text, &Spelling::text);
            depth == 0 && found != spellings.end() && !cutShort)
            longest = {&*found, i + 1};
    }
    return longest;
}

} // namespace

MarkedTokens markedTokensOf(std::string_view text) {
    Tokens tokens = equations::unchangedTokensOf(text);
    const std::string variable = variableOf(tokens);
    tokens = withProductsSplit(tokens, text.find('\\') != std::string_view::npos, variable);
    const std::vector<Spelling> spellings = spellingsFor(variable);
    MarkedTokens marked;
    for (std::size_t i = 0; i < tokens.size();) {
        const bool inScript = equations::tokenAt(tokens, i - 1).is("_");
        const auto [spelling, end] =
            inScript ? std::pair<const Spelling*, std::size_t>() : spellingAt(tokens, i, spellings);
        if (spelling == nullptr) {
            marked.tokens.push_back(tokens[i++]);
            continue;
        }
        // The reader of equations takes "1 x" for a fraction that has lost its bar.
        if (i > 0 && tokens[i - 1].isNumber())
            marked.tokens.push_back({Token::Kind::Symbol, "*", tokens[i].place});
        for (const std::string_view word : spelling->words)
            marked.tokens.push_back({Token::Kind::Word, std::string(word), tokens[i].place, true, true});
        if (spelling->words.back() == markWords[0] || spelling->words.back() == markWords[1])
            (spelling->words.back() == markWords[1] && spelling->text.find('\'') != std::string::npos
                 ? marked.hasPrime
                 : marked.hasDot) = true;
        i = end;
    }
    return marked;
}

} // namespace stepscope::flows
