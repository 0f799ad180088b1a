#include "core/experiment/experiment.h"

#include "core/experiment/later_limits.h"
#include "core/io/stream/encoding.h"
#include "core/method/catalogue.h"
#include "core/method/rule/program.h"
#include "core/method/variations.h"
#include "core/objective/problem.h"
#include "core/objective/term.h"
#include "core/platform/files.h"
#include "core/solver/sampling.h"

#include <algorithm>
#include <atomic>

namespace stepscope {
namespace {

template <class Self>
auto tableIn(Self& experiment, const Field& field) -> decltype((experiment.study)) {
    switch (field.section) {
    case Section::Objective:
        return experiment.objective;
    case Section::Run:
        return experiment.runs.at(field.run);
    case Section::View:
        return experiment.view;
    default:
        return experiment.study;
    }
}

/// A misspelt "method" or "kind" should be reported as such, not as a missing one.
void checkSpellingOf(const std::string& key, const Settings& settings) {
    if (settings.has(key))
        return;
    for (const auto& entry : settings)
        if (const std::string hint = suggestion(entry.first, {key}); hint.ends_with('?'))
            throw InputError(entry.first, "unknown key" + hint);
}

/// A flow's step only says where it is sampled, so there is no best one to search for.
Parameters forFlow(Parameters parameters, const Settings& run) {
    std::erase_if(parameters, [](const Parameter& parameter) { return parameter.key == "search_range"; });
    for (Parameter& parameter : parameters) {
        parameter.advanced = parameter.advanced && !run.has(parameter.key);
        if (parameter.key == "a")
            parameter.help = "The time from one iteration to the next. It does not change the flow itself.";
    }
    return parameters;
}

} // namespace

RunId RunTable::freshId() {
    static std::atomic<RunId> last = 0;
    return ++last;
}

std::optional<std::size_t> Experiment::placeOf(RunId id) const {
    const auto found = std::ranges::find(runs, id, &RunTable::id);
    return found == runs.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - runs.begin()));
}

Settings& Experiment::table(const Field& field) {
    return tableIn(*this, field);
}
const Settings& Experiment::table(const Field& field) const {
    return tableIn(*this, field);
}

std::filesystem::path Experiment::dataPath(std::string_view key) const {
    const std::string file = objective.text(key);
    if (file.empty())
        return {};
    const auto resolve = [this, home = platform::homeFolder()](const std::string& name) {
        return name.starts_with("~/") && !home.empty() ? home / name.substr(2) : folder / name;
    };
    const auto isThere = [&resolve](const std::string& name) {
        try {
            return std::filesystem::exists(resolve(name));
        } catch (const std::filesystem::filesystem_error&) {
            // Windows has no names that are not Unicode.
            return false;
        }
    };
    // A file that was written on Windows may have backslashes. And a name that is not UTF-8 was taken for
    // Windows-1252 when the experiment was read.
    std::string withSlashes = file;
    std::ranges::replace(withSlashes, '\\', '/');
    for (const std::string& other : {withSlashes, toWindows1252(file).value_or(file)})
        if (other != file && !isThere(file) && isThere(other))
            return resolve(other);
    return resolve(file);
}

Texts Experiment::pathKeys() const {
    std::error_code ignored;
    Texts keys;
    if (objective.has("file"))
        keys.emplace_back("file");
    if (std::filesystem::is_regular_file(dataPath("rhs"), ignored))
        keys.emplace_back("rhs");
    return keys;
}

Texts Experiment::runNames() const {
    Texts names;
    for (const Settings& run : runs)
        names.push_back(run.text("name"));
    for (std::size_t run = 0; run < runs.size(); ++run) {
        if (!names[run].empty())
            continue;
        const auto kind = std::ranges::find(methodCatalogue(), runs[run].text("method"), &MethodKind::key);
        const std::string stem = kind == methodCatalogue().end() ? "Run" : kind->label;
        std::string name = stem;
        for (int number = 2; std::ranges::count(names, name) > 0; ++number)
            name = stem + " " + std::to_string(number);
        names[run] = name;
    }
    return names;
}

int Experiment::runColour(std::size_t run) const {
    return static_cast<int>(runs[run].valueOr("colour", static_cast<double>(run + 1))) - 1;
}

const Parameters& studyParameters() {
    static const Parameters parameters =
        samplingParameters() + Parameters{
                                   {.key = "title",
                                    .label = "title",
                                    .help = "A name for the experiment.",
                                    .kind = ValueKind::Text,
                                    .advanced = true},
                                   {.key = "description",
                                    .label = "note",
                                    .help = "What to look at. It is shown above the plots.",
                                    .kind = ValueKind::Text,
                                    .advanced = true},
                                   {.key = "iterations",
                                    .label = "iterations",
                                    .help = "How many updates each run makes, at one gradient each.",
                                    .kind = ValueKind::Integer,
                                    .fallback = 1000.0,
                                    .allowed = {1, mostIterations},
                                    .slider = {10, 1e6},
                                    .logarithmic = true},
                                   {.key = "tolerance",
                                    .label = "tolerance",
                                    .help = "A run stops once ‖∇f‖ is this small. 0 runs to the end.",
                                    .fallback = 0.0,
                                    .allowed = {0, infinity},
                                    .advanced = true},
                               };
    return parameters;
}

Parameters objectiveParameters(const Settings& objective) {
    static const std::vector<Choice> choices = [] {
        std::vector<Choice> all;
        for (const ObjectiveKind& entry : objectiveCatalogue())
            all.push_back({entry.key, entry.label, entry.group, entry.help});
        return all;
    }();
    const ObjectiveKind& kind = objectiveKindOf(objective);
    return Parameters{{.key = "kind",
                       .label = "objective",
                       .help = kind.help,
                       .kind = ValueKind::Choice,
                       .choices = choices,
                       .required = true}} +
           kind.parameters + termParameters(objective) + problemParameters();
}

Parameters runParameters(const Settings& run) {
    static const Parameters common{
        {.key = "restart",
         .label = "restart",
         .help = "Drop the momentum and return to n = 0 when f rises (function), when the last move "
                 "points uphill (gradient), or after a number of iterations (fixed).",
         .kind = ValueKind::Choice,
         .fallback = "none",
         .choices = {{"none", "None"},
                     {"function", "When f rises"},
                     {"gradient", "When moving uphill"},
                     {"fixed", "At fixed intervals"}}},
        positive(
            {.key = "search_range",
             .label = "search range",
             .help = "The least and greatest a for the search to try. Without them it walks up by decades.",
             .kind = ValueKind::NumberList,
             .advanced = true}),
        {.key = "name", .kind = ValueKind::Text},
        {.key = "hidden", .kind = ValueKind::Flag},
        {.key = "colour", .kind = ValueKind::Integer, .allowed = {1, mostRuns}},
    };
    static const Parameter scale =
        positive({.key = "a",
                  .label = "step a",
                  .help = "The scale of the steps: a number, a formula such as 1/(4*L), or search.",
                  .kind = ValueKind::Scale,
                  .logarithmic = true,
                  .choices = {{"search"}}});
    const MethodKind& method = methodKindOf(run);
    Parameters parameters = Parameters{{.key = "method",
                                        .label = "method",
                                        .help = method.help,
                                        .kind = ValueKind::Choice,
                                        .choices = methodChoices(),
                                        .required = true},
                                       scale} +
                            method.parameters;
    for (const auto& [key, value] : run)
        if (key.starts_with(rules::listPrefix) && run.is("method", "rule"))
            parameters.push_back(
                {.key = key,
                 .label = key.substr(rules::listPrefix.size()) + "[…]",
                 .help = "The entries of this list, from index 0. After the last comes the first again.",
                 .kind = ValueKind::NumberList});
    Parameters last(common.begin() + 1, common.end());
    for (Parameter own : std::span(samplingParameters()).first(2)) {
        own.fallback.reset();
        own.help += " If it is empty, the value for all runs applies.";
        last.push_back(std::move(own));
    }
    if (!method.takesScheduleAndRestart)
        return parameters + last;
    parameters.push_back({.key = "schedule",
                          .label = "schedule",
                          .help = "How the step h changes with n.",
                          .kind = ValueKind::Choice,
                          .fallback = method.schedule,
                          .choices = choicesOf(scheduleCatalogue())});
    for (const Parameter& parameter : scheduleKindOf(run).parameters)
        if (findParameter(parameters, parameter.key) == nullptr)
            parameters.push_back(parameter);
    for (Parameter& parameter : parameters)
        parameter.takesFormula = parameter.kind == ValueKind::Number;
    if (method.isFlow)
        return forFlow(parameters + last, run);
    parameters.push_back(common.front());
    if (run.is("restart", "fixed"))
        parameters.push_back(restartPeriodParameter());
    if (!method.procedure)
        parameters.push_back(
            {.key = "history",
             .label = "history",
             .help =
                 "The points before the start, oldest first, as one list. By default they equal the start.",
             .kind = ValueKind::NumberList,
             .advanced = true});
    return parameters + last;
}

void checkExperiment(const Experiment& experiment, Checking checking) {
    const auto check = [checking](Parameters parameters, Settings settings) {
        for (Parameter& parameter : parameters) {
            const bool hasField = !parameter.label.empty() && parameter.kind != ValueKind::Choice &&
                                  parameter.appliesTo(settings);
            if (checking == Checking::Everything || !hasField)
                continue;
            parameter.required = false;
            if (std::ranges::count(parameters, parameter.key, &Parameter::onlyWith) == 0)
                settings.erase(parameter.key);
        }
        checkSettings(parameters, settings);
    };
    within({Section::Study}, [&] {
        check(studyParameters(), experiment.study);
        if (experiment.runs.size() > mostRuns)
            throw InputError("run", "there may be at most " + countText(mostRuns, "run") +
                                        ", but there are " + countText(experiment.runs.size()));
    });
    within({Section::Objective}, [&] {
        checkSpellingOf("kind", experiment.objective);
        const Parameters parameters = objectiveParameters(experiment.objective);
        refuseKeysOfOtherTerms(parameters, experiment.objective);
        check(parameters, experiment.objective);
        if (experiment.objective.is("file", ""))
            throw InputError("file", "must name a file");
    });
    if (experiment.runs.empty())
        throw InputError("the experiment needs at least one [[run]]");
    for (std::size_t run = 0; run < experiment.runs.size(); ++run) {
        within({Section::Run, run}, [&] {
            if (experiment.runs[run].has("restart_every") && !experiment.runs[run].is("restart", "fixed"))
                throw InputError("restart_every", "needs restart = \"fixed\" too");
            checkSpellingOf("method", experiment.runs[run]);
            Parameters parameters = runParameters(experiment.runs[run]);
            for (Parameter& parameter : parameters)
                parameter = withoutLaterLimit(std::move(parameter), experiment.runs[run]);
            check(parameters, experiment.runs[run]);
        });
    }
}

} // namespace stepscope
