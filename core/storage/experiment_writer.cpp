#include "core/storage/experiment_file.h"

namespace stepscope {
namespace {

/// Keys stand in the order of the form, then any that it does not know.
std::string tableText(const Parameters& order, Settings settings) {
    std::string text;
    for (const char* const first : {"name", "title"})
        if (const Value* const value = settings.find(first))
            text += std::string(first) + " = " + valueText(*value) + "\n";
    settings = settings.without({"name", "title"});
    for (const Parameter& parameter : order) {
        if (const Value* const value = settings.find(parameter.key))
            text += parameter.key + " = " + valueText(*value) + "\n";
        settings.erase(parameter.key);
    }
    for (const auto& [key, value] : settings)
        text += key + " = " + valueText(value) + "\n";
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
