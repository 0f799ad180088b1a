#include "core/method/rule/statements.h"

#include <algorithm>

namespace stepscope::rules {
namespace {

/// At `characters` after the byte `offset`.
InputError errorIn(const Statement& statement, std::size_t offset, int characters, const std::string& cause) {
    const std::string_view text = *statement.source;
    for (; characters > 0 && offset < text.size(); --characters)
        for (++offset; offset < text.size() && characterCount(text.substr(offset, 1)) == 0;)
            ++offset;
    const std::string_view earlier = text.substr(0, offset);
    return InputError(statement.key, cause)
        .atLine(static_cast<int>(std::ranges::count(earlier, '\n')) + 1)
        .atColumn(static_cast<int>(characterCount(earlier.substr(earlier.rfind('\n') + 1))) + 1);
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

void parseAssignment(Statement& statement, std::string_view text) {
    statement.text = text;
    statement.target = text.substr(0, nameLength(text));
    const auto value = valuePosition(text);
    if (!value && (statement.target == "for" || statement.target == "while"))
        throw statement.error("a rule cannot loop; give only the body, which is repeated for n = 0, 1, 2, …");
    if (!value)
        throw statement.error(text.substr(statement.target.size()).starts_with('[')
                                  ? "write a variable without an index, and keep an older value under "
                                    "another name, as in x_old = x"
                                  : "each statement sets one name, as in x = x - a*grad(x)");
    static constexpr std::array updates{Operation::Add, Operation::Subtract, Operation::Multiply,
                                        Operation::Divide};
    if (const std::size_t sign = std::string_view("+-*/").find(text[*value - 2]);
        sign != std::string_view::npos)
        statement.update = updates[sign];
    statement.valueStart = statement.start + *value;
    try {
        statement.value = parseExpression(text.substr(*value), true);
    } catch (const InputError& error) {
        throw errorIn(statement, statement.valueStart, error.column() - 1, error.cause());
    }
}

} // namespace

InputError Statement::error(const std::string& cause, std::optional<std::size_t> node) const {
    return node ? errorIn(*this, valueStart, value.columns[*node] - 1, cause)
                : errorIn(*this, start, 0, cause);
}

std::vector<Statement> statementsOf(const std::string& key, const std::string& text) {
    if (characterCount(text) > longestRule)
        throw InputError(key, "may be at most " + countText(longestRule, "character") + " long");
    const auto source = std::make_shared<const std::string>(withoutComments(text));
    std::vector<Statement> statements;
    for (std::size_t start = afterBlanks(*source, 0); start < source->size();) {
        const std::size_t end = endOfStatement(*source, start);
        if (end > start)
            parseAssignment(statements.emplace_back(Statement{.key = key, .source = source, .start = start}),
                            trimmed(std::string_view(*source).substr(start, end - start)));
        start = afterBlanks(*source, end + 1);
    }
    return statements;
}

bool needsArgument(std::string_view name) {
    return name == "grad" || name == "dot" || name == "norm";
}

} // namespace stepscope::rules
