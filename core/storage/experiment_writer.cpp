// Writes an experiment as TOML. It first makes a plain text, without comments and in a fixed order. If the
// experiment was read from a text, the new values are then patched into that text, so that its comments stay.
#include "core/storage/experiment_file.h"
#include "core/storage/text_patch.h"

#include <algorithm>

namespace stepscope {
namespace {

std::string entryText(const std::string& key, const Value& value) {
    const std::size_t dot = key.find('.');
    return keyText(dot == std::string::npos ? Texts{key} : Texts{key.substr(0, dot), key.substr(dot + 1)}) +
           " = " + entryValueText(value) + "\n";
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
    const std::string relative = full.lexically_relative(real(folder)).generic_string();
    return relative.empty() || relative.starts_with("../../") ? full.generic_string() : relative;
}

} // namespace

std::string experimentText(const Experiment& experiment, const std::filesystem::path& folder) {
    Settings objective = experiment.objective;
    for (const std::string& key : experiment.pathKeys()) {
        const std::string name = objective.text(key);
        // A file dialog gives a whole path, which would not work on another computer.
        const bool wasPicked = std::filesystem::path(name).is_absolute() && experiment.origin.text &&
                               experiment.origin.text->find(
                                   std::filesystem::path(name).filename().string()) == std::string::npos;
        if ((folder != experiment.folder || wasPicked) && !name.starts_with("~/"))
            objective.set(key, pathFrom(folder, experiment.dataPath(key)));
    }
    std::string text = "format = " + std::to_string(experimentFormat) + "\n" +
                       tableText(studyParameters(), experiment.study);
    text += "\n[objective]\n" + tableText(objectiveParameters(objective), objective);
    for (const Settings& run : experiment.runs)
        text += "\n[[run]]\n" + tableText(runParameters(run), run);
    if (experiment.view != Settings())
        text += "\n[view]\n" + tableText({}, experiment.view);
    if (!experiment.origin.text)
        return text;
    const std::vector<RunId>& former = experiment.origin.runs;
    std::vector<std::optional<std::size_t>> places;
    for (const RunTable& run : experiment.runs) {
        const auto found = std::ranges::find(former, run.id);
        places.push_back(found == former.end()
                             ? std::nullopt
                             : std::optional(static_cast<std::size_t>(found - former.begin())));
    }
    return patchedText(*experiment.origin.text, text, places);
}

} // namespace stepscope
