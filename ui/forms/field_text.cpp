#include "ui/forms/field_text.h"

#include <algorithm>
#include <cmath>

namespace stepscope::ui {
namespace {

Texts splitAt(std::string_view text, std::string_view separators) {
    Texts parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        if (const auto part = trimmed(text.substr(start, end - start)); !part.empty())
            parts.emplace_back(part);
        start = end + 1;
    }
    return parts;
}

std::optional<Value> numberList(std::string_view text) {
    if (text.starts_with('[') && text.ends_with(']'))
        text = text.substr(1, text.size() - 2);
    // Commas separate, unless something else does and they stand between digits: "0,5; 1,5" or "0,5 1,5".
    Texts parts = splitAt(text, "; \t");
    const bool decimal = (parts.size() > 1 || text.find(';') != std::string_view::npos) &&
                         std::ranges::all_of(parts, [](const std::string& part) {
                             return !part.starts_with(',') && !part.ends_with(',') && parseCommaNumber(part);
                         });
    if (!decimal)
        parts = splitAt(text, ",; \t");
    Vector numbers;
    for (const std::string& part : parts) {
        const auto number = parseCommaNumber(part);
        if (!number)
            return std::nullopt;
        numbers.push_back(*number);
    }
    return numbers;
}

std::optional<double> wholeNumber(std::string_view text) {
    // In a count, "10,000" can only be ten thousand.
    const Texts groups = splitAt(text, ", _");
    const bool grouped =
        groups.size() > 1 && std::all_of(groups.begin() + 1, groups.end(),
                                         [](const std::string& group) { return group.size() == 3; });
    return parseCommaNumber(grouped ? joined(groups, "") : text);
}

} // namespace

std::string fieldText(const Value& value) {
    const auto numberText = [](double number) {
        return roundedText(number, 15).size() < 12 && rounded(number, 15) == number && std::abs(number) < 1
                   ? roundedText(number, 15)
                   : exactText(number);
    };
    if (const auto* const text = std::get_if<std::string>(&value))
        return *text;
    if (const auto* const number = std::get_if<double>(&value))
        return numberText(*number);
    if (const auto* const texts = std::get_if<Texts>(&value))
        return joined(*texts, ", ");
    const auto* const numbers = std::get_if<Vector>(&value);
    if (numbers == nullptr)
        return valueText(value);
    Texts parts;
    std::ranges::transform(*numbers, std::back_inserter(parts), numberText);
    return joined(parts, ", ");
}

std::optional<Value> valueFromField(const Parameter& parameter, std::string_view text) {
    // A formula keeps its spaces, so that columns in errors match the field.
    if (parameter.kind == ValueKind::Formula)
        return std::string(text);
    text = trimmed(text);
    if (text.empty())
        return std::nullopt;
    std::optional<Value> value;
    if (parameter.kind == ValueKind::Number || parameter.kind == ValueKind::Scale)
        value = parseCommaNumber(text);
    if (parameter.kind == ValueKind::Integer)
        value = wholeNumber(text);
    if (parameter.kind == ValueKind::NumberList)
        value = numberList(text);
    if (parameter.kind == ValueKind::TextList)
        value = splitAt(text, ",;");
    return value.value_or(std::string(text));
}

} // namespace stepscope::ui
