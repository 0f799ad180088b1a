#include "core/method/rule/statements.h"

#include "core/base/unicode.h"
#include "core/formula/parser.h"
#include "core/formula/printing.h"

#include <algorithm>

namespace stepscope::rules {
namespace {

/// The place of each character of the text, and of its end.
std::vector<Place> placesIn(std::string_view text, bool inBefore) {
    std::vector<Place> places{{inBefore}};
    for (const char32_t code : codePointsOf(text)) {
        const Place last = places.back();
        places.push_back(code == U'\n' ? Place{inBefore, last.line + 1}
                                       : Place{inBefore, last.line, last.column + 1});
    }
    return places;
}

/// Comments and the backslashes that join lines become blanks, so that every place stays where it is.
std::string withoutComments(std::string text) {
    for (std::size_t start = text.find('#'); start != std::string::npos; start = text.find('#', start))
        for (; start < text.size() && text[start] != '\n'; ++start)
            text[start] = ' ';
    std::ranges::replace(text, '\\', ' ');
    return text;
}

std::size_t afterBlanks(std::string_view text, std::size_t position) {
    while (position < text.size() && isBlank(text[position]))
        ++position;
    return position;
}

/// Where the value starts, if `text` starts with a name and then = or an update such as +=.
std::optional<std::size_t> valuePosition(std::string_view text) {
    const std::size_t name = nameLength(text);
    std::size_t sign = afterBlanks(text, name);
    if (sign < text.size() && std::string_view("+-*/").find(text[sign]) != std::string_view::npos)
        ++sign;
    return name > 0 && text.substr(sign).starts_with('=') && !text.substr(sign).starts_with("==")
               ? std::optional(sign + 1)
               : std::nullopt;
}

/// A line that is no assignment carries on the one before, if that is unfinished or it starts with an
/// operator.
std::size_t endOfStatement(std::string_view text, std::size_t start) {
    static constexpr std::string_view operators = "+-*/^,=";
    int depth = 0;
    for (std::size_t end = start; end < text.size(); ++end) {
        depth += (text[end] == '(' ? 1 : 0) - (text[end] == ')' ? 1 : 0);
        if (text[end] == ';')
            return end;
        if (text[end] != '\n')
            continue;
        const std::string_view next = text.substr(afterBlanks(text, end));
        if (next.empty() || valuePosition(next))
            return end;
        const char last = trimmed(text.substr(start, end - start)).back();
        if (depth <= 0 && operators.find(last) == std::string_view::npos &&
            operators.find(next.front()) == std::string_view::npos)
            return end;
    }
    return text.size();
}

/// Appends the formula that begins at the byte `first`. `places` starts with that of the text's first
/// character.
void parseValue(std::string_view text, std::size_t first, std::span<const Place> places,
                Statement& statement) {
    const auto placeAt = [places, before = characterCount(text.substr(0, first))](int column) {
        return places[std::min(before + static_cast<std::size_t>(column - 1), places.size() - 1)];
    };
    try {
        std::ranges::transform(parseRuleFormula(text.substr(first), statement.value),
                               std::back_inserter(statement.places), placeAt);
    } catch (const InputError& error) {
        throw placeAt(error.column()).error(error.cause());
    }
}

/// For a statement that is no assignment.
Statement lineOfLoop(std::string_view text, std::span<const Place> places) {
    const std::string_view word = text.substr(0, nameLength(text));
    const std::string_view rest = trimmed(text.substr(word.size()));
    const Place place = places.front();
    if ((word == "end" && (rest.empty() || rest == "while")) || text == "endwhile")
        return Statement::endOfLoop(place);
    if (word == "for")
        throw place.error(
            "the rule itself is repeated for n = 0, 1, 2, …, so give only the body of this loop");
    if (word != "while")
        throw place.error(text.substr(word.size()).starts_with('[')
                              ? "write a variable without an index, and keep an older value under "
                                "another name, as in x_old = x"
                              : "each statement sets one name, as in x = x - a*grad(x)");
    Statement statement{.place = place, .text = std::string(text), .kind = Statement::Kind::While};
    for (const std::string_view ending : {":", " do"})
        text.remove_suffix(text.ends_with(ending) ? ending.size() : 0);
    parseValue(text, word.size(), places, statement);
    return statement;
}

Statement statementOf(std::string_view text, std::span<const Place> places) {
    const auto value = valuePosition(text);
    if (!value)
        return lineOfLoop(text, places);
    Statement statement{.target = std::string(text.substr(0, nameLength(text))),
                        .place = places.front(),
                        .text = std::string(text)};
    const std::size_t update = std::string_view("+-*/").find(text[*value - 2]);
    if (update != std::string_view::npos) {
        statement.value.addVariable(statement.target);
        statement.places.push_back(statement.place);
    }
    parseValue(text, *value, places, statement);
    if (update != std::string_view::npos) {
        static constexpr std::array operations{Operation::Add, Operation::Subtract, Operation::Multiply,
                                               Operation::Divide};
        statement.value.add(operations[update], 0, static_cast<Formula::Index>(statement.places.size() - 1));
        statement.places.push_back(statement.place);
    }
    return statement;
}

void checkLoops(const std::vector<Statement>& statements) {
    static constexpr std::size_t deepestLoop = 8;
    std::vector<Place> open;
    for (const Statement& statement : statements) {
        if (statement.kind == Statement::Kind::While)
            open.push_back(statement.place);
        if (open.size() > deepestLoop)
            throw statement.place.error("loops may be nested at most " + countText(deepestLoop) + " deep");
        if (statement.kind == Statement::Kind::End && open.empty())
            throw statement.place.error("this end closes no while");
        if (statement.kind == Statement::Kind::End)
            open.pop_back();
    }
    if (!open.empty())
        throw open.back().error(
            "this while is never closed; add a line \"end\" after the statements that it repeats");
}

std::string linesOf(const std::vector<Statement>& statements) {
    Texts lines;
    for (std::size_t depth = 0; const Statement& statement : statements) {
        const bool opens = statement.kind == Statement::Kind::While;
        const bool closes = statement.kind == Statement::Kind::End;
        depth -= closes ? 1 : 0;
        lines.push_back(
            std::string(4 * depth, ' ') +
            (closes ? "end" : (opens ? "while " : statement.target + " = ") + codeOf(statement.value)));
        depth += opens ? 1 : 0;
    }
    return joined(lines, "\n");
}

} // namespace

Statement Statement::endOfLoop(Place place) {
    return {.value = Formula(std::vector{FormulaNode()}), .place = place, .text = "end", .kind = Kind::End};
}

std::vector<const Statement*> Rule::statements() const {
    std::vector<const Statement*> all;
    for (const auto* const list : {&before, &pass})
        for (const Statement& statement : *list)
            all.push_back(&statement);
    return all;
}

std::vector<Statement> statementsOf(const std::string& text, bool inBefore) {
    if (characterCount(text) > longestRule)
        throw InputError(inBefore ? "before" : "rule",
                         "may be at most " + countText(longestRule, "character") + " long");
    const std::string code = withoutComments(text);
    const std::vector<Place> places = placesIn(code, inBefore);
    std::vector<Statement> statements;
    for (std::size_t start = afterBlanks(code, 0); start < code.size();) {
        const std::size_t end = endOfStatement(code, start);
        const std::size_t first =
            std::min(characterCount(std::string_view(code).substr(0, start)), places.size() - 1);
        if (end > start)
            statements.push_back(statementOf(trimmed(std::string_view(code).substr(start, end - start)),
                                             std::span(places).subspan(first)));
        start = afterBlanks(code, end + 1);
    }
    checkLoops(statements);
    return statements;
}

Rule parseRule(const Source& source) {
    return {statementsOf(source.before, true), statementsOf(source.rule), std::string(trimmed(source.output)),
            source.parameters, source.lists};
}

Source sourceOf(const Rule& rule) {
    return {linesOf(rule.before), linesOf(rule.pass), rule.output, rule.parameters, rule.lists};
}

bool needsArgument(std::string_view name) {
    return name == "grad" || name == "dot" || name == "norm";
}

} // namespace stepscope::rules
