// Pasted text often has sentences between its equations. If the formulas are marked, by $ or a LaTeX
// environment, the text outside them is taken as prose unless it looks like mathematics. In any text, a
// remark of several long words at the end of an equation is dropped.
#include "core/method/equations/prose.h"

#include "core/base/text.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

using Stretch = std::span<const Token>;

bool isSign(const Token& token) {
    return token.isAny({"+", "-", "*", "/", "·", "⊙"});
}

bool isLongWord(const Token& token) {
    return isProse(token) && token.text.size() > 3;
}

/// Whether it says something about a name, as an equation or a range does.
bool statesSomething(Stretch stretch) {
    return std::ranges::any_of(stretch, [](const Token& token) {
        return token.assigns() || token.isAny({"∈", "≥"}) || (token.formula > 0 && token.is(">"));
    });
}

/// For text outside the formulas: whether it may be a part of one that lost its $.
bool mayBeMaths(Stretch text, const Token& before) {
    if (statesSomething(text) || std::ranges::count(text, "∇", &Token::text) > 0 || isSign(before) ||
        before.assigns())
        return true;
    const bool arrow = text.size() > 1 && text[1].isAny({">", "-"});
    return isSign(text.front()) && !arrow &&
           (std::ranges::count_if(text, isSign) > 1 || std::ranges::none_of(text, isLongWord));
}

/// What is kept of a sentence: a condition, a word that opens or closes the loop, and a last word that leads
/// to the next formula.
void addGistOf(Stretch text, Tokens& result) {
    const auto add = [&](const char* symbol) {
        result.push_back({Token::Kind::Symbol, symbol, text.front().place});
    };
    for (std::size_t i = 0; i < text.size(); ++i) {
        const std::string word = lowered(text[i].text);
        const bool last =
            i + 1 == text.size() || (i + 2 == text.size() && isAmong(text.back().text, "each all every"));
        if (text[i].isAny({",", ";", ":", "."}) || (last && isAmong(word, "for where with if")) ||
            (i == 0 &&
             isAmong(word, "if else otherwise end endfor endwhile while until repeat return output")) ||
            (word == "for" && lowered(tokenAt(text, i - 1).text) == "end")) {
            result.push_back(text[i]);
        } else if (isLongWord(text[i]) && !tokenAt(result, result.size() - 1).is("words")) {
            add("words");
        }
    }
}

/// Where formulas are marked by $ or the like, the rest is prose. So is a formula such as $w$ that only names
/// something in a sentence.
void keepMarkedFormulas(Tokens& tokens) {
    if (std::ranges::all_of(tokens, [](const Token& token) { return token.formula == 0; }))
        return;
    Tokens result;
    bool inSentence = false;
    for (std::size_t start = 0, end = 1; start < tokens.size(); start = end++) {
        const int formula = tokens[start].formula;
        if (tokens[start].is("\n") && formula == 0) {
            result.push_back(tokens[start]);
            inSentence = false;
            continue;
        }
        while (end < tokens.size() && tokens[end].formula == formula &&
               (formula > 0 || !tokens[end].is("\n")))
            ++end;
        const Stretch stretch = Stretch(tokens).first(end).subspan(start);
        const Token before = tokenAt(result, result.size() - 1);
        if (formula == 0 && !mayBeMaths(stretch, before)) {
            addGistOf(stretch, result);
            inSentence = std::ranges::any_of(stretch, isProse);
        } else if (formula > 0 && !statesSomething(stretch) && lowered(before.text) != "while" &&
                   (inSentence ||
                    (before.is("\n") && !isSign(stretch.front()) && isProse(tokenAt(tokens, end))))) {
            if (std::ranges::any_of(stretch, isSign))
                result.push_back({Token::Kind::Symbol, "formula", stretch.front().place});
        } else {
            if (formula > 0 && before.formula > 0 && statesSomething(stretch))
                result.push_back({.text = "\n", .place = stretch.front().place, .soft = true});
            result.insert(result.end(), stretch.begin(), stretch.end());
            inSentence = false;
        }
    }
    tokens = std::move(result);
}

/// Such as "(Update biased first moment estimate)", or the "at the current point" after an equation.
void dropRemarksAtLineEnds(Tokens& tokens) {
    for (std::size_t end = 0; end < tokens.size(); ++end) {
        if (!tokens[end].is("\n"))
            continue;
        std::size_t start = end;
        while (start > 0 &&
               !tokens[start - 1].isAny({"\n", "+", "*", "/", "·", "∇", "_", "^", "=", "←", "("}))
            --start;
        if (start > 0 && tokens[start - 1].is("(") && endOfGroup(tokens, start - 1) + 1 >= end)
            --start;
        else
            while (start < end &&
                   !(isProse(tokens[start]) && tokens[start].spaced && !isSign(tokenAt(tokens, start - 1))))
                ++start;
        const Stretch remark = Stretch(tokens).first(end).subspan(start);
        const Token& before = tokenAt(tokens, start - 1);
        const auto shapesMethod = [](const Token& token) {
            return isAmong(lowered(token.text), "if else otherwise");
        };
        if (start == 0 || std::ranges::count_if(remark, isLongWord) < 2 || !remark.front().spaced ||
            isSign(before) || before.assigns() || before.is("\n") || isProse(before) ||
            isFunctionWord(before.text) || std::ranges::any_of(remark, shapesMethod) ||
            (!remark.front().is("(") && std::ranges::any_of(remark, isSign)))
            continue;
        for (std::size_t i = start; i < end; ++i)
            tokens[i] = {Token::Kind::Symbol, i == start ? "words" : "", tokens[i].place};
    }
    removeEmptied(tokens);
}

} // namespace

void dropProse(Tokens& tokens) {
    keepMarkedFormulas(tokens);
    dropRemarksAtLineEnds(tokens);
}

} // namespace stepscope::equations
