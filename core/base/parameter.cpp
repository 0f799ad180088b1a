#include "core/base/parameter.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

std::string expectedText(const Parameter& parameter) {
    Texts options;
    switch (parameter.kind) {
    case ValueKind::Number:
        options = {"a number"};
        break;
    case ValueKind::Integer:
        options = {"a whole number"};
        break;
    case ValueKind::Scale:
        options = {"a number", "a formula in L and m"};
        break;
    case ValueKind::Choice:
        break;
    case ValueKind::Flag:
        options = {"true", "false"};
        break;
    case ValueKind::Text:
    case ValueKind::Path:
    case ValueKind::Code:
        options = {"text in quotes"};
        break;
    case ValueKind::Formula:
        options = {"a formula in quotes"};
        break;
    case ValueKind::FormulaList:
        options = {"a list of formulas"};
        break;
    case ValueKind::NumberList:
        options = {"a list of numbers"};
        break;
    case ValueKind::TextList:
        options = {"a list of names"};
        break;
    case ValueKind::Names:
        options = {"a table of names and numbers"};
        break;
    }
    for (const Choice& choice : parameter.choices)
        options.push_back(inQuotes(choice.key));
    return listed(options, "or", 20);
}

bool hasRightType(ValueKind kind, const Value& value) {
    const bool number = std::holds_alternative<double>(value);
    const bool text = std::holds_alternative<std::string>(value);
    switch (kind) {
    case ValueKind::Number:
    case ValueKind::Integer:
        return number;
    case ValueKind::Scale:
    case ValueKind::Text:
    case ValueKind::Formula:
        return number || text;
    case ValueKind::Choice:
        return false;
    case ValueKind::Flag:
        return std::holds_alternative<bool>(value);
    case ValueKind::Path:
    case ValueKind::Code:
        return text;
    case ValueKind::FormulaList:
    case ValueKind::TextList:
        return std::holds_alternative<Texts>(value) || std::holds_alternative<Vector>(value);
    case ValueKind::NumberList:
        return std::holds_alternative<Vector>(value);
    case ValueKind::Names:
        return std::holds_alternative<Names>(value);
    }
    return false;
}

void checkNumber(const Parameter& parameter, double number) {
    const auto fail = [&](const std::string& rule) {
        throw InputError(parameter.key, "must be " + rule + ", but is " + exactText(number));
    };
    const auto [low, high] = parameter.allowed;
    if (!std::isfinite(number))
        fail("a finite number");
    if (parameter.kind == ValueKind::Integer && number != std::floor(number))
        fail("a whole number");
    if (parameter.excludesLow && number <= low)
        fail("greater than " + exactText(low));
    if (parameter.excludesHigh && number >= high)
        fail("less than " + exactText(high));
    if (number < low)
        fail("at least " + exactText(low));
    if (number > high)
        fail("at most " + exactText(high));
}

Texts keysOf(const auto& entries) {
    Texts keys;
    for (const auto& entry : entries)
        keys.push_back(entry.key);
    return keys;
}

} // namespace

bool Parameter::appliesTo(const Settings& settings) const {
    return (onlyWith.empty() || settings.has(onlyWith)) &&
           (onlyWithout.empty() || !settings.has(onlyWithout));
}

Parameter positive(Parameter parameter) {
    parameter.allowed.low = 0;
    parameter.excludesLow = true;
    return parameter;
}

Parameters operator+(Parameters first, const Parameters& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

const Parameter* findParameter(const Parameters& parameters, std::string_view key) {
    const auto found = std::ranges::find(parameters, key, &Parameter::key);
    return found == parameters.end() ? nullptr : &*found;
}

void checkValue(const Parameter& parameter, const Value& value) {
    const auto* const word = std::get_if<std::string>(&value);
    if (word != nullptr && std::ranges::count(parameter.choices, *word, &Choice::key) > 0)
        return;
    if (word != nullptr && parameter.takesFormula)
        return;
    if (word != nullptr && parameter.kind == ValueKind::Choice)
        throw InputError(parameter.key,
                         inQuotes(*word) + " is not known" + suggestion(*word, keysOf(parameter.choices)));
    if (!hasRightType(parameter.kind, value))
        throw InputError(parameter.key, "must be " + expectedText(parameter) + ", but is " +
                                            (word != nullptr ? inQuotes(*word) : valueText(value)));
    if (const auto* const number = std::get_if<double>(&value))
        checkNumber(parameter, *number);
    if (const auto* const list = std::get_if<Vector>(&value))
        for (const double number : *list)
            checkNumber(parameter, number);
    if (const auto* const names = std::get_if<Names>(&value))
        for (const auto& [name, number] : *names)
            checkNumber(parameter, number);
}

void checkSettings(const Parameters& parameters, const Settings& settings) {
    for (const auto& [key, value] : settings) {
        const Parameter* const parameter = findParameter(parameters, key);
        if (parameter == nullptr)
            throw InputError(key, "unknown key" + suggestion(key, keysOf(parameters)));
        if (!parameter->appliesTo(settings))
            throw InputError(key, settings.has(parameter->onlyWithout)
                                      ? "cannot be given together with " + inQuotes(parameter->onlyWithout)
                                      : "needs " + inQuotes(parameter->onlyWith) + " too");
        checkValue(*parameter, value);
    }
    for (const Parameter& parameter : parameters)
        if (parameter.required && !settings.has(parameter.key))
            throw InputError(parameter.key, "is required");
}

Settings withDefaults(const Parameters& parameters, Settings settings) {
    for (const Parameter& parameter : parameters)
        if (parameter.fallback && parameter.appliesTo(settings))
            settings.setIfMissing(parameter.key, *parameter.fallback);
    return settings;
}

Settings withoutStrayKeys(const Parameters& parameters, const Settings& settings) {
    Settings kept;
    for (const auto& [key, value] : settings)
        if (const Parameter* const parameter = findParameter(parameters, key);
            parameter != nullptr && parameter->appliesTo(settings))
            kept.set(key, value);
    return kept;
}

} // namespace stepscope
