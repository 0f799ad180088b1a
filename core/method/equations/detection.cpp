// One field takes both a rule and a paper's equations, so the text itself must show which it is. A text that
// parses as a rule in x is always a rule. Otherwise it counts as equations only if it shows a sign of them,
// such as an index on a left side, a brace or ∇. So a mistyped rule still gets the errors of a rule.
#include "core/method/equations/tokens.h"
#include "core/method/equations/translation.h"
#include "core/method/rule/statements.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

/// Drops everything from a # to the end of its line, which is the only kind of comment in a rule.
std::string withoutRuleComments(std::string_view text) {
    std::string kept;
    for (bool comment = false; const char byte : text) {
        comment = byte == '#' || (comment && byte != '\n');
        if (!comment)
            kept += byte;
    }
    return kept;
}

bool hasGradient(const Tokens& tokens) {
    for (std::size_t i = 0; i < tokens.size(); ++i)
        if (tokens[i].is("∇") || isAmong(tokens[i].text, "prox argmin arg") ||
            (tokens[i].text == "grad" && tokenAt(tokens, i + 1).is("(")) ||
            (tokens[i].text == "f" && tokenAt(tokens, i + 1).is("'")))
            return true;
    return false;
}

/// Whether a left side ends in an index: x[k+1], x(k+1), x_k+1 or xk+1.
bool setsIndexedName(const Tokens& tokens) {
    int depth = 0;
    for (std::size_t i = 1; i < tokens.size(); ++i) {
        depth += tokens[i].nesting();
        const bool isAssignment = depth == 0 && tokens[i].is("=") && !tokenAt(tokens, i + 1).is("=");
        if (isAssignment && (tokens[i - 1].isAny({"]", ")"}) ||
                             (tokens[i - 1].isNumber() && tokenAt(tokens, i - 2).isAny({"+", "-"})) ||
                             tokenAt(tokens, i - 2).is("^")))
            return true;
    }
    return false;
}

} // namespace

bool areEquations(const rules::Source& source) {
    bool lacksX = false;
    try {
        const auto hasX = [](const rules::Statement& statement) {
            return statement.target == "x" || statement.value.uses("x");
        };
        // A rule has no vector but x to begin with. So w = w - a*grad(w) can only be a paper's.
        const auto statements = rules::statementsOf(source.rule);
        lacksX =
            std::ranges::none_of(statements, hasX) && trimmed(source.before).empty() && !statements.empty();
        if (lacksX)
            rules::compile(rules::parseRule(source));
        return false;
    } catch (const InputError&) {
        const std::string text = withoutRuleComments(source.rule);
        const Tokens tokens = tokensOf(text, false);
        return lacksX || setsIndexedName(tokens) || text.find("f'(") != std::string::npos ||
               std::ranges::any_of(tokens, [](const Token& token) {
                   return token.isAny({"{", "←", "∇"}) || token.text == "where";
               });
    }
}

bool looksLikeMethod(std::string_view text) {
    if (text.size() > 4 * rules::longestRule)
        return false;
    const Tokens tokens = tokensOf(text, false);
    return std::ranges::any_of(tokens, &Token::assigns) &&
           (hasGradient(tokens) || setsIndexedName(tokens) ||
            std::ranges::count(tokens, "←", &Token::text) > 0);
}

} // namespace stepscope::equations
