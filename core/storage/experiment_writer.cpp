#include "core/storage/experiment_file.h"

#include <algorithm>
#include <cctype>

namespace stepscope {
namespace {

std::string entryText(const std::string& key, const Value& value) {
    // A list's name may be Greek, which TOML wants in quotes.
    const std::size_t dot = key.find('.');
    const bool plainKey = std::ranges::all_of(key, [](char c) {
        return (c & 0x80) == 0 && (std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.');
    });
    const std::string name = plainKey ? key : key.substr(0, dot + 1) + valueText(key.substr(dot + 1));
    const auto* const text = std::get_if<std::string>(&value);
    const bool lines =
        text != nullptr && text->find('\n') != std::string::npos && std::ranges::none_of(*text, [](char c) {
            return c == '"' || c == '\\' || c == 0x7F || (c != '\n' && (c & 0xE0) == 0);
        });
    return name + " = " + (lines ? "\"\"\"\n" + *text + "\"\"\"" : valueText(value)) + "\n";
}

/// Keys stand in the order of the form, then any that it does not know.
std::string tableText(const Parameters& order, Settings settings) {
    std::string text;
    for (const char* const first : {"name", "title"})
        if (const Value* const value = settings.find(first))
            text += std::string(first) + " = " + valueText(*value) + "\n";
    settings = settings.without({"name", "title"});
    for (const Parameter& parameter : order) {
        if (const Value* const value = settings.find(parameter.key))
            text += entryText(parameter.key, *value);
        settings.erase(parameter.key);
    }
    for (const auto& [key, value] : settings)
        text += entryText(key, value);
    return text;
}

/// Relative if the data lies near the experiment, so that the two can be moved together.
std::string pathFrom(const std::filesystem::path& folder, const std::filesystem::path& data) {
    std::error_code ignored;
    const auto real = [&ignored](const std::filesystem::path& path) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(path / ".", ignored), ignored);
    };
    const auto full = (real(data.parent_path()) / data.filename()).lexically_normal();
    const std::string relative = full.lexically_relative(real(folder)).string();
    return relative.empty() || relative.starts_with("../../") ? full.string() : relative;
}

} // namespace

std::string experimentText(const Experiment& experiment, const std::filesystem::path& folder) {
    Settings objective = experiment.objective;
    if (objective.has("file") && folder != experiment.folder && !objective.text("file").starts_with("~/"))
        objective.set("file", pathFrom(folder, experiment.dataPath()));
    std::string text = "format = " + std::to_string(experimentFormat) + "\n" +
                       tableText(studyParameters(), experiment.study);
    text += "\n[objective]\n" + tableText(objectiveParameters(objective), objective);
    for (const Settings& run : experiment.runs)
        text += "\n[[run]]\n" + tableText(runParameters(run), run);
    if (experiment.view != Settings())
        text += "\n[view]\n" + tableText({}, experiment.view);
    return text;
}

} // namespace stepscope
