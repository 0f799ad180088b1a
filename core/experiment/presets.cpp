#include "core/experiment/presets.h"

#include "core/experiment/edits.h"
#include "core/method/catalogue.h"

#include <algorithm>
#include <functional>

namespace stepscope {
namespace {

struct Preset {
    std::string field; ///< "method" or "kind".
    Choice choice;
    std::string base; ///< What the field itself becomes.
    std::function<void(Experiment&, Settings& table)> complete{};
};

/// With more unknowns than rows and this weight, about one entry of the minimiser in four is not 0.
constexpr double lassoWeight = 2;

void setUpLasso(Settings& objective) {
    if (!objective.is("term", "l1") || !objective.is("kind", "least-squares") ||
        objective.without({"file", "rows", "dimension", "weight"}) != objective)
        return;
    objective.set("rows", 100.0);
    objective.set("dimension", 200.0);
    objective.set("weight", lassoWeight);
}

void useLasso(Experiment& experiment) {
    setField(experiment, {Section::Objective, 0, "term"}, "l1");
    setUpLasso(experiment.objective);
}

/// A step that was chosen for one objective means nothing on another. Returns whether there was one.
bool forgetSteps(Experiment& experiment) {
    bool found = false;
    for (RunTable& run : experiment.runs) {
        if (run.get<double>("a") == nullptr || methodKindOf(run).typed || run.is("method", "rule"))
            continue;
        run.erase("a");
        found = true;
    }
    return found;
}

void startOnNewObjective(Experiment& experiment, const std::string& note) {
    forgetPlacesInPlots(experiment);
    experiment.study.set("description",
                         note + (forgetSteps(experiment) ? " The runs have their default steps again." : ""));
}

void completeIsta(Experiment& experiment, Settings& /*run*/) {
    if (experiment.objective.valueOr<std::string>("term", "none") != "none")
        return;
    const bool keeps = experiment.objective.has("file") || experiment.objective.is("kind", "formula");
    if (!keeps) {
        experiment.objective = {{"kind", "least-squares"}};
        experiment.study.erase("title");
    }
    useLasso(experiment);
    startOnNewObjective(experiment, std::string("ISTA is gradient descent with a term, so the objective ") +
                                        (keeps ? "now has a lasso term." : "is now a lasso."));
}

void completeSgd(Experiment& experiment, Settings& run) {
    // Most curvatures of Hilbert's matrix are so small that no run ever comes down to its noise floor.
    if (experiment.objective.is("kind", "hilbert") && !experiment.objective.has("term")) {
        experiment.objective = {{"kind", "least-squares"}};
        experiment.study.erase("title");
        startOnNewObjective(experiment, "SGD takes a few rows of data at a time, so the objective is now "
                                        "least squares.");
    }
    const auto isRandom = [](const Settings& table) { return table.has("noise") || table.has("batch"); };
    const bool hasRows =
        experiment.objective.is("kind", "logistic") || experiment.objective.is("kind", "least-squares");
    if (!isRandom(run) && !isRandom(experiment.study))
        run.set(hasRows ? "batch" : "noise", hasRows ? 32.0 : 1.0);
    // A batch can curve much more than the whole sum does.
    if (run.has("batch") || experiment.study.has("batch"))
        run.set("a", "0.2/L");
    experiment.study.setIfMissing("repeats", 10.0);
}

Preset testFunction(const std::string& key, const std::string& label, const std::string& help,
                    const std::string& formula, const Vector& start) {
    return {"kind",
            {key, label, "Test functions in x and y", help},
            "formula",
            [=](Experiment&, Settings& objective) {
                objective = {{"kind", "formula"}, {"f", formula}, {"start", start}, {"L", "auto"}};
            }};
}

const std::vector<Preset>& presets() {
    static const std::string descent = "Gradient descent and momentum";
    static const std::vector<Preset> all{
        {"method",
         {"ista", "ISTA", descent, "Proximal gradient descent, for a lasso or a constraint."},
         "gradient-descent",
         completeIsta},
        {"method",
         {"sgd", "SGD", descent, "Stochastic gradient descent, with mini-batches or with noise."},
         "gradient-descent",
         completeSgd},
        {"method",
         {"sgd-decay", "SGD with decay", descent, "A decaying step removes the noise floor of SGD."},
         "gradient-descent",
         [](Experiment& experiment, Settings& run) {
             completeSgd(experiment, run);
             run.set("schedule", "decay");
         }},
        {"method",
         {"implicit-euler", "Implicit Euler", "For differential equations",
          "Backward Euler, which is the proximal point method."},
         "proximal-point"},
        {"kind",
         {"lasso", "Lasso", "With data", "Least squares with a penalty that makes the solution sparse."},
         "least-squares",
         [](Experiment& experiment, Settings&) {
             useLasso(experiment);
             startOnNewObjective(
                 experiment,
                 "The objective is now a lasso. Drag its weight, and watch how many entries are 0.");
         }},
        testFunction("rosenbrock", "Rosenbrock", "A curved valley, with its minimum at (1, 1).",
                     "(1 - x)^2 + 100*(y - x^2)^2", {-1.2, 1}),
        testFunction("himmelblau", "Himmelblau", "Four minima, one of which is at (3, 2).",
                     "(x^2 + y - 11)^2 + (x + y^2 - 7)^2", {0, 0}),
        testFunction("beale", "Beale", "A flat valley between steep walls, with its minimum at (3, 0.5).",
                     "(1.5 - x + x*y)^2 + (2.25 - x + x*y^2)^2 + (2.625 - x + x*y^3)^2", {1, 1}),
        testFunction("booth", "Booth", "A quadratic, with its minimum at (1, 3).",
                     "(x + 2*y - 7)^2 + (2*x + y - 5)^2", {-4, 1}),
        testFunction("camel", "Three-hump camel", "Two local minima beside the global one at (0, 0).",
                     "2*x^2 - 1.05*x^4 + x^6/6 + x*y + y^2", {0.7, 1.8}),
        testFunction("rastrigin", "Rastrigin", "Many local minima round the global one at (0, 0).",
                     "20 + x^2 + y^2 - 10*cos(2*pi*x) - 10*cos(2*pi*y)", {2.4, 1.3}),
    };
    return all;
}

/// The defaults of these schedules grow, which a method that is made for a constant step cannot bear.
void startSchedule(Settings& run) {
    const bool wantsGrowth = methodKindOf(run).schedule == "linear";
    if (run.is("schedule", "power")) {
        run.set("power", wantsGrowth ? 1.0 : -0.5);
        if (!wantsGrowth)
            run.setIfMissing("offset", 1.0);
    }
    if (run.is("schedule", "exponential") && !wantsGrowth)
        run.set("ratio", 0.99);
}

void startObjective(Experiment& experiment) {
    Settings& objective = experiment.objective;
    setUpLasso(objective);
    if (!objective.is("kind", "formula"))
        return;
    objective.setIfMissing("start", "auto");
    objective.setIfMissing("L", "auto");
    startOnNewObjective(experiment, "Change f by typing in its field. In Trajectory, drag the start point.");
}

} // namespace

Parameters withPresets(Parameters parameters) {
    for (Parameter& parameter : parameters) {
        std::vector<Choice>& choices = parameter.choices;
        for (const Preset& preset : presets()) {
            if (preset.field != parameter.key)
                continue;
            const auto sibling =
                std::ranges::find(choices.rbegin(), choices.rend(), preset.choice.group, &Choice::group);
            choices.insert(sibling == choices.rend() ? choices.end() : sibling.base(), preset.choice);
        }
    }
    return parameters;
}

std::string shownMethodOf(const Settings& run) {
    std::string shown = run.text("method");
    // "SGD with decay" comes after "SGD", and so wins.
    for (const Preset& preset : presets())
        if (preset.field == "method" && run.is("method", preset.base) &&
            run.text("name").starts_with(preset.choice.label))
            shown = preset.choice.key;
    return shown;
}

void chooseField(Experiment& experiment, const Field& field, const std::optional<Value>& value) {
    Settings& table = experiment.table(field);
    const auto preset = std::ranges::find_if(presets(), [&](const Preset& entry) {
        return entry.field == field.key && value == Value(entry.choice.key);
    });
    const bool isPreset = preset != presets().end();
    const bool wasPreset = field.key == "method" && shownMethodOf(table) != table.text("method");
    if (const Value* const before = table.find(field.key);
        before != nullptr && value == *before && !wasPreset)
        return;
    // What an earlier choice has set up for another objective or method must not outlive it.
    if (field.key == "kind" && table.valueOr("weight", 0.0) == lassoWeight)
        table.erase("weight");
    if (field.key == "method") {
        experiment.runs[field.run].chosenByUser = true;
        if (wasPreset)
            table.erase("name");
    }
    setField(experiment, field, isPreset ? preset->base : value);
    if (isPreset && field.key == "method") {
        table.erase("name");
        table.set("name", unusedName(experiment, preset->choice.label));
    }
    if (isPreset && preset->complete)
        preset->complete(experiment, table);
    if (field.key == "schedule")
        startSchedule(table);
    if (field.key == "kind")
        startObjective(experiment);
    if (field.key == "term")
        setUpLasso(table);
}

} // namespace stepscope
