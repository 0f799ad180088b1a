// Finds which while lines are searches, and which lines each of them repeats.
#include "core/method/equations/searches.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

bool isWordAt(const Tokens& tokens, std::size_t place, std::string_view words) {
    return tokenAt(tokens, place).isWord() && isAmong(lowered(tokens[place].text), words);
}

/// The first place from `start` on, and outside of brackets, that passes the test. Otherwise the end.
template <class Test>
std::size_t findFrom(const Tokens& tokens, std::size_t start, const Test& test) {
    while (start < tokens.size() && !test(start))
        start = endOfGroup(tokens, start);
    return start;
}

std::size_t nextAssignment(const Tokens& tokens, std::size_t start) {
    return findFrom(tokens, start, [&](std::size_t i) { return tokens[i].assigns(); });
}

std::size_t endOfLine(const Tokens& tokens, std::size_t start) {
    return findFrom(tokens, start, [&](std::size_t i) { return tokens[i].is("\n") && !tokens[i].soft; });
}

std::size_t startOfText(const Tokens& tokens, std::size_t start) {
    return findFrom(tokens, start, [&](std::size_t i) {
        return !tokens[i].isAny({"\n", ":", ",", ";", "."}) && !tokens[i].isNumber() &&
               !isWordAt(tokens, i, "do");
    });
}

/// The tokens that close a loop, such as "end while". It is empty where there are none.
struct Closing {
    std::size_t first = 0;
    std::size_t end = 0;
};

/// An "end while" decides. Otherwise it is the rest of the while's own line, the indented lines, the lines up
/// to an "end", or else the next line.
Closing closingOf(const Tokens& tokens, std::size_t head, std::size_t body) {
    const std::size_t end =
        findFrom(tokens, body, [&](std::size_t i) { return isWordAt(tokens, i, "end endwhile endfor"); });
    if (isWordAt(tokens, end, "endwhile") || isWordAt(tokens, end + 1, "while"))
        return {end, end + (isWordAt(tokens, end, "end") ? 2 : 1)};
    const bool bareEnd = isWordAt(tokens, end, "end") && !isWordAt(tokens, end + 1, "for");
    const bool ownLine = tokens[body].place.line > tokens[head].place.line;
    const auto isIndented = [&](std::size_t i) {
        return i < end && tokens[i].place.column > tokens[head].place.column;
    };
    std::size_t last = endOfLine(tokens, body);
    if (!ownLine)
        last = std::min(last, findFrom(tokens, body, [&](std::size_t i) { return tokens[i].is(";"); }));
    else if (!isIndented(body) && bareEnd)
        last = end;
    while (ownLine && isIndented(body) && isIndented(startOfText(tokens, last)))
        last = endOfLine(tokens, startOfText(tokens, last));
    return bareEnd && startOfText(tokens, last) >= end ? Closing{end, end + 1} : Closing{last, last};
}

/// A search compares values of f, or in another loop anything about f. The method's own loop holds all that
/// follows.
bool isSearch(const Tokens& tokens, std::size_t head, std::size_t condition, const Closing& closing) {
    bool compares = false;
    bool hasValue = false;
    bool hasGradient = false;
    for (std::size_t i = head + 1; i < condition; ++i) {
        compares = compares || tokens[i].isAny({"<", ">", "≤", "≥"});
        hasGradient = hasGradient || tokens[i].is("∇");
        hasValue = hasValue || (isAmong(tokens[i].text, "f F") && tokenAt(tokens, i + 1).is("(") &&
                                !tokens[i - 1].is("∇"));
    }
    const bool nested = findFrom(tokens, 0, [&](std::size_t i) {
                            return isWordAt(tokens, i, "for while repeat loop");
                        }) < head;
    return compares && (nested ? hasValue || hasGradient
                               : hasValue && nextAssignment(tokens, closing.end) < tokens.size());
}

} // namespace

void markSearches(Tokens& tokens, Texts& facts) {
    for (std::size_t head = 0; head < tokens.size(); ++head) {
        if (!isWordAt(tokens, head, "while") || isWordAt(tokens, head - 1, "end"))
            continue;
        const std::size_t condition = findFrom(tokens, head + 1, [&](std::size_t i) {
            return tokens[i].isAny({"\n", ":", ",", ";", "words"}) || isWordAt(tokens, i, "do");
        });
        const std::size_t body = startOfText(tokens, condition);
        const Closing closing = body < tokens.size() ? closingOf(tokens, head, body) : Closing();
        if (closing.first <= body || !isSearch(tokens, head, condition, closing))
            continue;
        const Place place = tokens[head].place;
        if (const std::size_t joint =
                findFrom(tokens, head, [&](std::size_t i) { return isWordAt(tokens, i, "and or not"); });
            joint < condition)
            throw tokens[joint].place.error(
                "a search may have only one comparison; for more, write the method as a rule");
        std::size_t last = closing.first - 1;
        while (last > body &&
               (tokens[last].isAny({"\n", ":"}) || (tokens[last].isNumber() && tokens[last - 1].is("\n"))))
            --last;
        const int firstLine = tokens[body].place.line;
        const int lastLine = tokens[last].place.line;
        facts.push_back("The while on line " + std::to_string(place.line) +
                        " is a search within each pass. It repeats " +
                        (lastLine > firstLine ? "lines " + std::to_string(firstLine) + " to " : "line ") +
                        std::to_string(lastLine) + ".");
        const auto replace = [&](std::size_t first, std::size_t end, const Tokens& with) {
            const auto from = tokens.begin() + static_cast<std::ptrdiff_t>(first);
            tokens.insert(tokens.erase(from, from + static_cast<std::ptrdiff_t>(end - first)), with.begin(),
                          with.end());
        };
        const Token newLine{.text = "\n", .place = place};
        const Token arrow{.text = "←", .place = place};
        const auto word = [place](std::string_view text) {
            return Token{Token::Kind::Word, std::string(text), place, true, true};
        };
        replace(closing.first, closing.end,
                {newLine, word(searchEnds), arrow, {Token::Kind::Number, "0", place}, newLine});
        replace(condition, body, {newLine});
        replace(head, head + 1, {newLine, word(searchBegins), arrow});
    }
}

} // namespace stepscope::equations
