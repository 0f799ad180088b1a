#include "core/view/options.h"

#include <algorithm>

namespace stepscope {

const Value* OptionReader::read(Parameter parameter) {
    const Parameter& kept = declared_.emplace_back(std::move(parameter));
    if (const Value* const value = given_.find(kept.key))
        return value;
    return kept.fallback ? &*kept.fallback : nullptr;
}

std::size_t OptionReader::chosen(Parameter parameter, std::size_t usual) {
    parameter.kind = ValueKind::Choice;
    parameter.fallback = parameter.choices[usual].key;
    const auto& word = std::get<std::string>(*read(std::move(parameter)));
    const std::vector<Choice>& choices = declared_.back().choices;
    return static_cast<std::size_t>(&entryOf(choices, word, declared_.back().key) - choices.data());
}

bool OptionReader::logarithmic(const std::string& key, const std::string& label, bool usual) {
    return choice<bool>(key, label, "How the axis is divided.",
                        {{false, "linear", "Linear"}, {true, "log", "Logarithmic"}}, usual ? 1 : 0);
}

bool OptionReader::flag(const std::string& key, const std::string& label, const std::string& help,
                        bool usual) {
    return std::get<bool>(
        *read({.key = key, .label = label, .help = help, .kind = ValueKind::Flag, .fallback = usual}));
}

std::optional<double> OptionReader::number(Parameter parameter) {
    const Value* const value = read(std::move(parameter));
    return value != nullptr ? std::optional(std::get<double>(*value)) : std::nullopt;
}

std::size_t OptionReader::count(Parameter parameter) {
    parameter.kind = ValueKind::Integer;
    return static_cast<std::size_t>(number(std::move(parameter)).value());
}

Vector OptionReader::numbers(Parameter parameter) {
    parameter.kind = ValueKind::NumberList;
    const Value* const value = read(std::move(parameter));
    return value != nullptr ? std::get<Vector>(*value) : Vector();
}

std::string OptionReader::text(const std::string& key, const std::string& label, const std::string& help) {
    read({.key = key, .label = label, .help = help, .kind = ValueKind::Text});
    return given_.text(key);
}

std::string_view viewOfSlot(std::string_view slot) {
    const bool numbered = slot.ends_with("-2") || slot.ends_with("-3") || slot.ends_with("-4");
    return slot.substr(0, slot.size() - (numbered ? 2 : 0));
}

Settings optionsOf(const Settings& view, std::string_view group) {
    Settings options;
    for (const auto& [key, value] : view)
        if (key.starts_with(group) && key.size() > group.size() && key[group.size()] == '.')
            options.set(key.substr(group.size() + 1), value);
    // A zoom would not suit a pane that shows something else.
    const bool differs = options.begin() != options.end();
    if (viewOfSlot(group) != group)
        for (const auto& [key, value] : optionsOf(view, viewOfSlot(group)))
            if (key != "range" || !differs)
                options.setIfMissing(key, value);
    return options;
}

} // namespace stepscope
