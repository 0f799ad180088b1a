#include "core/experiment/edits.h"

#include "core/method/catalogue.h"
#include "core/method/typed_names.h"

#include <algorithm>
#include <utility>

namespace stepscope {
namespace {

Settings tidied(const Parameters& parameters, const Settings& settings) {
    Settings kept = withoutStrayKeys(parameters, settings);
    for (const Parameter& parameter : parameters)
        if (parameter.required && parameter.fallback)
            kept.setIfMissing(parameter.key, *parameter.fallback);
    return kept;
}

Settings keeping(const Settings& settings, const Texts& keys) {
    Settings kept;
    for (const std::string& key : keys)
        if (const Value* const value = settings.find(key))
            kept.set(key, *value);
    return kept;
}

/// A run's default colour follows its place, so fix them all before places change.
void pinColours(Experiment& experiment) {
    for (std::size_t run = 0; run < experiment.runs.size(); ++run)
        experiment.runs[run].set("colour", experiment.runColour(run) + 1.0);
}

std::size_t insertRun(Experiment& experiment, std::size_t place, Settings run) {
    pinColours(experiment);
    double colour = 1;
    while (std::ranges::any_of(experiment.runs,
                               [colour](const Settings& other) { return other.number("colour") == colour; }))
        ++colour;
    run.set("colour", colour);
    experiment.runs
        .insert(experiment.runs.begin() + static_cast<std::ptrdiff_t>(place), RunTable(std::move(run)))
        ->chosenByUser = true;
    return place;
}

} // namespace

std::string unusedName(const Experiment& experiment, const std::string& stem) {
    const Texts names = experiment.runNames();
    std::string name = stem;
    for (int number = 2; std::ranges::count(names, name) > 0; ++number)
        name = stem + " " + std::to_string(number);
    return name;
}

void setField(Experiment& experiment, const Field& field, const std::optional<Value>& value) {
    Settings& table = experiment.table(field);
    const Value* const before = table.find(field.key);
    if (before != nullptr ? value == *before : !value)
        return;
    if (field.key == "kind") {
        const bool keepsFile = !table.is("kind", "matrix") && value != Value("matrix");
        table =
            keepsFile
                ? keeping(table, {"file", "target", "features", "standardize", "intercept", "header",
                                  "one_hot", "matrix", "rhs", "term", "weight", "lower", "upper", "radius"})
                : Settings();
        if (table.is("term", "planes"))
            table.erase("term");
        // The title and the note describe the old objective, and would mislead beside the new one.
        experiment.study = experiment.study.without({"title", "description"});
    }
    if (field.key == "file")
        table = table.without({"target", "positive", "features", "header", "matrix", "rhs"});
    // A method that was edited as text keeps its name, which another should not inherit.
    if (field.key == "method" && (table.is("method", "rule") || table.is("method", "custom")) &&
        std::ranges::count(methodCatalogue(), table.text("name"), &MethodKind::label) > 0)
        table.erase("name");
    if (field.key == "method")
        table = keeping(table, {"name", "hidden", "colour", "restart", "restart_every", "noise", "batch"});
    if (value)
        table.set(field.key, *value);
    else
        table.erase(field.key);

    if (field.section != Section::Objective && field.section != Section::Run)
        return;
    const Parameters parameters =
        field.section == Section::Run ? runParameters(table) : objectiveParameters(table);
    // The first pass may drop `file`, and the second then drops the keys that apply only with a file.
    table = tidied(parameters, tidied(parameters, table));
    // A number brings no new name, and a slider should not have to parse a rule.
    if (field.key != "parameters" && !(value && std::holds_alternative<double>(*value)))
        adoptTypedNames(table);
}

void setRunNumber(Settings& run, const std::string& name, double value) {
    Names names = run.valueOr("parameters", Names());
    if (name != "a" && names.contains(name)) {
        names[name] = value;
        run.set("parameters", names);
    } else {
        run.set(name, value);
    }
}

void setRunNumber(Experiment& experiment, RunId id, const std::string& name, double value) {
    const auto place = experiment.placeOf(id);
    if (!place)
        return;
    Settings& run = experiment.runs[*place];
    if (run.valueOr("parameters", Names()).contains(name) ||
        findParameter(runParameters(run), name) != nullptr)
        setRunNumber(run, name, value);
}

std::size_t addRun(Experiment& experiment) {
    // The first method that is not there yet is more likely wanted than another copy.
    const Texts methods{"nag-c", "nsm", "gradient-descent", "heavy-ball", "fista", "ogm", "nu", "nag-sc"};
    const auto unused = std::ranges::find_if(methods, [&](const std::string& method) {
        return std::ranges::none_of(experiment.runs,
                                    [&method](const Settings& run) { return run.is("method", method); });
    });
    return insertRun(experiment, experiment.runs.size(),
                     {{"method", unused == methods.end() ? methods.front() : *unused}});
}

std::size_t appendRun(Experiment& experiment, const Settings& run, const std::string& name) {
    if (experiment.runs.size() >= mostRuns)
        throw InputError("there is no room for another run beside these " + countText(mostRuns));
    Settings named = run;
    named.set("name", unusedName(experiment, name));
    return insertRun(experiment, experiment.runs.size(), named);
}

std::size_t duplicateRun(Experiment& experiment, std::size_t run) {
    Settings copy = experiment.runs[run];
    if (copy.has("name"))
        copy.set("name", unusedName(experiment, copy.text("name")));
    return insertRun(experiment, run + 1, copy);
}

std::size_t removeRun(Experiment& experiment, std::size_t run) {
    pinColours(experiment);
    experiment.runs.erase(experiment.runs.begin() + static_cast<std::ptrdiff_t>(run));
    return std::min(run, experiment.runs.size() - 1);
}

void editAsFormulas(Settings& run, const Settings& resolved, const TypedForm& form) {
    Names names = run.valueOr("parameters", Names());
    names.insert(form.parameters.begin(), form.parameters.end());
    // A typed method has other defaults, so write out those it relied on.
    if (const std::string& scale = methodKindOf(run).scale; !scale.empty())
        run.setIfMissing("a", scale);
    for (const auto& [key, value] : keeping(resolved, {"a", "schedule", "offset"}))
        run.setIfMissing(key, value);
    run.set("method", "custom");
    run.set("alpha", form.alpha);
    run.set("beta", form.beta);
    run.set("parameters", names);
    run = withoutStrayKeys(runParameters(run), run);
    adoptTypedNames(run);
}

void changeTypedSteps(Settings& run, int change) {
    for (const char* const key : {"alpha", "beta"}) {
        Texts formulas = run.texts(key);
        if (change > 0)
            formulas.insert(formulas.begin(), "0");
        else if (formulas.size() > 1)
            formulas.erase(formulas.begin());
        run.set(key, formulas);
    }
    // The newest step is h[n+k−1], so keep it the same step by moving the offset.
    if (run.is("schedule", "linear") || run.is("schedule", "power"))
        if (const double offset = run.valueOr("offset", 3.0) - change; offset > 0)
            run.set("offset", offset);
    adoptTypedNames(run);
}

bool differOnlyInNumbers(const Experiment& before, const Experiment& after) {
    const auto keepsTexts = [](const Settings& old, const Settings& now) {
        return std::ranges::all_of(now, [&old](const auto& entry) {
            const auto& [key, value] = entry;
            const bool isText =
                std::holds_alternative<std::string>(value) || std::holds_alternative<Texts>(value);
            return !isText || key == "a" || (old.has(key) && *old.find(key) == value);
        });
    };
    return keepsTexts(before.study, after.study) && keepsTexts(before.objective, after.objective) &&
           std::ranges::equal(before.runs, after.runs, keepsTexts);
}

void useObjective(Experiment& experiment, const Settings& objective) {
    if (std::exchange(experiment.objective, objective).text("file") == objective.text("file"))
        return;
    experiment.study = experiment.study.without({"title", "description"});
    forgetPlacesInPlots(experiment);
}

void forgetPlacesInPlots(Experiment& experiment) {
    Texts stale;
    for (const auto& [key, value] : experiment.view)
        if (key == "cursor" || key.ends_with(".range") || key.starts_with("trajectory."))
            stale.push_back(key);
    experiment.view = experiment.view.without(stale);
}

} // namespace stepscope
