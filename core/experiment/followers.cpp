#include "core/experiment/followers.h"

#include "core/experiment/edits.h"
#include "core/experiment/run_analyses.h"
#include "core/method/flow/flow.h"

#include <algorithm>

namespace stepscope {

std::optional<std::size_t> leaderOf(const Experiment& experiment, std::size_t run) {
    if (!experiment.runs[run].has("of"))
        return std::nullopt;
    const Texts names = experiment.runNames();
    const auto found = std::ranges::find(names, experiment.runs[run].text("of"));
    return found == names.end() ? std::nullopt
                                : std::optional(static_cast<std::size_t>(found - names.begin()));
}

std::optional<std::size_t> followerOf(const Experiment& experiment, std::size_t run) {
    for (std::size_t other = 0; other < experiment.runs.size(); ++other)
        if (leaderOf(experiment, other) == run)
            return other;
    return std::nullopt;
}

Settings followingSettings(const Study& study, std::size_t run, const Task& task) {
    Settings settings = numericalSettings(study.experiment.runs[run]);
    const std::string name = settings.text("of");
    const auto leader = leaderOf(study.experiment, run);
    if (!leader)
        throw InputError("of", "no run is called " + inQuotes(name) +
                                   suggestion(name, study.experiment.runNames()));
    if (methodKindOf(study.experiment.runs[*leader]).isFlow)
        throw InputError("of", inQuotes(name) + " is a flow itself; name a method");
    const RunRecord& record = *study.runs[*leader];
    const auto plan = record.plan();
    const auto equation = record.searches()
                              ? Lack{"its step is still to be searched for; give it as a number"}
                              : RunAnalyses(*plan, record.options().iterations, task).ownEquation();
    // A slider may pass through a value without an equation, which must not stop the other runs.
    if (!equation)
        settings.set(flows::whyNotFollowed, name + " has no equation, since " + equation.whyNot());
    else
        settings.set(flows::followedEquation, equation->text(17));
    settings.set(flows::followedStep, equation ? equation->tick : 1);
    return settings;
}

Settings asWritten(const Settings& run) {
    return run.without({flows::followedEquation, flows::followedStep, flows::whyNotFollowed});
}

void addOwnFlow(Experiment& experiment, RunId id, const std::string& equation, double tick) {
    const auto place = experiment.placeOf(id);
    if (!place)
        return;
    const std::string name = experiment.runNames()[*place];
    const Settings flow = experiment.runs[*place].is("a", "search")
                              ? Settings{{"method", "flow"}, {"equation", equation}, {"a", tick}}
                              : Settings{{"method", "flow"}, {"of", name}};
    appendRun(experiment, flow, "Flow of " + name);
}

void keepFollowers(const Experiment& before, Experiment& after) {
    for (std::size_t run = 0; run < before.runs.size(); ++run) {
        const auto leader = leaderOf(before, run);
        const auto place = leader ? after.placeOf(before.runs[run].id) : std::nullopt;
        if (!place || !after.runs[*place].is("of", before.runs[run].text("of")))
            continue;
        const auto moved = after.placeOf(before.runs[*leader].id);
        if (!moved && after.runs.size() > 1)
            removeRun(after, *place);
        if (!moved)
            continue;
        const std::string name = after.runNames()[*moved];
        Settings& follower = after.runs[*place];
        if (follower.is("name", "Flow of " + follower.text("of")) &&
            std::ranges::count(after.runNames(), "Flow of " + name) == 0)
            follower.set("name", "Flow of " + name);
        follower.set("of", name);
    }
}

} // namespace stepscope
