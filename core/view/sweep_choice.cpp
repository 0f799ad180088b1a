#include "core/view/sweep_choice.h"

#include "core/experiment/edits.h"
#include "core/view/proof_map.h"
#include "core/view/run_curves.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

bool anyRunHas(const Study& study, const std::string& name) {
    return std::ranges::any_of(study.runs, [&name](const RecordPointer& run) {
        const auto plan = run->plan();
        return plan->settings().get<double>(name) != nullptr || plan->ownNames().contains(name);
    });
}

/// Says that the option `key` names a number that cannot be swept. The name may be left over from another run
/// or method, so the window still draws a figure, in which the option can be changed.
void reportUnknownAxis(const ViewInput& input, const std::string& key, const std::string& name,
                       const std::vector<SweepAxis>& axes, const SweepAxis& instead, Texts& notes) {
    Texts choices;
    for (const SweepAxis& axis : axes)
        choices.push_back(axis.name);
    if (key == "y")
        choices.emplace_back("none");
    const std::string complaint = "sweep." + key + " is " + inQuotes(name) + ", but for " +
                                  input.selected.name + " it must be " +
                                  listed(choices, "or", choices.size()) + ".";
    if (!input.request.interactive && !anyRunHas(input.request.study, name))
        throw DoesNotApply(complaint);
    notes.push_back(complaint + (instead.name.empty() ? " A curve is drawn instead."
                                                      : " This shows " + instead.name + " instead."));
}

/// Uses the axes that the options name, if the run has such parameters. The default is a against the method's
/// first parameter, or the method's two parameters against each other if it has exactly two.
void chooseAxes(const ViewInput& input, const SweepOptions& options, Sweep& sweep, SweepContext& context) {
    std::vector<SweepAxis> axes = sweepAxes(*input.selected.run, input.problem, input.task);
    for (const SweepAxis& axis : objectiveAxes(input.request.study.experiment))
        if (options.metric != SweepMetric::Rate && std::ranges::count(axes, axis.name, &SweepAxis::name) == 0)
            axes.push_back(axis);
    const Settings& settings = input.selected.plan->settings();
    std::vector<SweepAxis> own;
    std::ranges::copy_if(axes, std::back_inserter(own), [&](const SweepAxis& axis) {
        return !axis.whole && !axis.ofObjective && axis.name != "a" &&
               (!settings.has(axis.name) ||
                findParameter(methodKindOf(settings).parameters, axis.name) != nullptr);
    });
    const auto named = [&axes](const std::string& name) {
        return std::ranges::find(axes, name, &SweepAxis::name);
    };
    const bool twoOwn = methodKindOf(settings).parameters.size() == 2 && own.size() == 2 &&
                        !methodKindOf(settings).procedure && named(options.y) == axes.end() &&
                        options.y != "none";
    const SweepAxis& usual = twoOwn || (options.y == axes[0].name && !own.empty()) ? own[0] : axes[0];
    sweep.x = named(options.x) != axes.end() ? *named(options.x) : usual;
    std::erase_if(own, [&sweep](const SweepAxis& axis) { return axis.name == sweep.x.name; });
    if (named(options.y) != axes.end() && named(options.y)->name != sweep.x.name)
        sweep.y = *named(options.y);
    else if (options.y != "none" && !own.empty() && !sweep.x.ofObjective)
        sweep.y = own.front();

    for (const auto& [key, axis] : {std::pair<std::string, SweepAxis*>("x", &sweep.x), {"y", &sweep.y}}) {
        const std::string& asked = axis == &sweep.x ? options.x : options.y;
        const Vector& range = axis == &sweep.x ? options.xRange : options.yRange;
        // A range that was given for one number does not suit another.
        if (!asked.empty() && asked != axis->name && (key != "y" || asked != "none")) {
            std::vector<SweepAxis> free = axes;
            std::erase_if(
                free, [&](const SweepAxis& other) { return axis == &sweep.y && other.name == sweep.x.name; });
            reportUnknownAxis(input, key, asked, free, *axis, context.notes);
        } else if (!range.empty() && !axis->name.empty()) {
            axis->range = {range[0], range[1]};
            axis->logarithmic =
                axis->range.low > 0 &&
                axis->range.high > (axis->ofObjective && axis->logarithmic ? 5 : 500) * axis->range.low;
        }
        std::vector<Choice>& choices = context.offers[key];
        if (key == "y")
            choices.push_back({"none", "Nothing: draw a curve"});
        for (const SweepAxis& other : axes)
            choices.insert(other.name == axis->name ? choices.begin() : choices.end(),
                           {other.name, other.label});
    }
}

} // namespace

SweepOptions SweepOptions::read(OptionReader& option) {
    const auto range = [&option](const std::string& key) {
        return option.numbers(
            {.key = key,
             .label = "from, to",
             .help = "Two numbers, the lower first. Beyond a factor of 500 the axis is logarithmic."});
    };
    return {
        .x = option.text("x", "across",
                         "A number of the run or of the objective, such as a, momentum or dimension."),
        .xRange = range("x_range"),
        .y = option.text("y", "up", "A second number, or none for a curve."),
        .yRange = range("y_range"),
        .metric =
            option.choice<SweepMetric>("metric", "measure", "What each cell shows.",
                                       {{SweepMetric::FinalGap, "gap", "Final f − f*"},
                                        {SweepMetric::Iterations, "iterations", "Iterations to a tolerance"},
                                        {SweepMetric::WorstCase, "worst-case", "Worst case on quadratics"},
                                        {SweepMetric::NoiseGain, "noise-gain", "Noise gain"},
                                        {SweepMetric::Rate, "rate", "Proved rate, or failure"}}),
        .tolerance = *option.number(
            positive({.key = "tolerance",
                      .label = "tolerance",
                      .help = "For counting iterations: the share of its first size that ‖∇f‖ must fall to.",
                      .fallback = 1e-6})),
        .cells = option.number({.key = "cells",
                                .label = "cells",
                                .help = "Along each axis. By default, up to 100, as the cost allows.",
                                .kind = ValueKind::Integer,
                                .allowed = {2, 1000}}),
        .slopes = option.flag("slopes", "slopes 1 and ½",
                              "Lines to compare the curves with, when both axes are logarithmic.", false)};
}

bool changesObjective(const Sweep& sweep) {
    return sweep.x.ofObjective || sweep.y.ofObjective;
}

Sweep sweepOf(const ViewInput& input, const SweepOptions& options, SweepContext& context) {
    Axis& scale = context.scale;
    const ShownRun& shown = input.selected;
    Sweep sweep{.run = shown.run->settings(),
                .options = shown.run->options(),
                .metric = options.metric,
                .tolerance = options.tolerance};
    if (shown.plan->options().searches)
        sweep.run.set("a", shown.method().scale());
    chooseAxes(input, options, sweep, context);
    if (sweep.metric == SweepMetric::Rate) {
        if (input.problem.term() != nullptr)
            throw DoesNotApply("No proof for all iterations covers a term. Set the term to None to map the "
                               "method on f alone.");
        scale = prepareProofMap(input, sweep);
        sweep.cells = static_cast<std::size_t>(options.cells.value_or(static_cast<double>(sweep.cells)));
        return sweep;
    }
    if (sweep.metric == SweepMetric::WorstCase) {
        input.requireOfSelected(Need::Linearity);
        scale = {"worst case W(" + countText(sweep.options.iterations) + ")", "W", {}, true};
    } else if (sweep.metric == SweepMetric::NoiseGain) {
        static_cast<void>(*shown.analyses(input.task).noiseGain(input.smoothness()));
        scale = {"noise gain", "noise_gain", {}, true};
    } else if (shown.run->leftOut()) {
        throw DoesNotApply(shown.name + " is not run: " + shown.run->whyLeftOut() + ".");
    } else if (sweep.metric == SweepMetric::Iterations) {
        scale = {"iterations to tolerance", "iterations", {}, true};
    } else {
        const auto& minimum = input.problem.minimum(input.task);
        sweep.minimum = minimum ? minimum->value : changesObjective(sweep) ? notANumber : 0;
        scale = {(sweep.options.sampling.repeats > 1 ? "mean " : "") +
                     input.problem.named(minimum ? "final f − f*" : "final f"),
                 minimum ? "gap" : "f",
                 {},
                 minimum.has_value()};
    }
    // By default, as many cells as a few seconds allow.
    const auto iterations = static_cast<double>(sweep.options.iterations);
    const double perIteration =
        sweep.metric >= SweepMetric::WorstCase
            ? 4000 + 30 * std::min(iterations, 1000.0) + (sweep.metric == SweepMetric::NoiseGain ? 1e5 : 0)
            : (input.problem.work() * epochsPerIteration(shown, input.problem) + 1000) *
                  static_cast<double>(sweep.options.sampling.repeats);
    const double affordable = 2e10 / (iterations * perIteration);
    const double cells = sweep.y.name.empty() ? std::clamp(affordable, 16.0, 300.0)
                                              : std::clamp(std::sqrt(affordable), 8.0, 100.0);
    sweep.cells = static_cast<std::size_t>(
        options.cells.value_or(changesObjective(sweep) ? std::min(cells, 25.0) : cells));
    return sweep;
}

std::vector<std::pair<ShownRun, Sweep>> sweepsOfRuns(const ViewInput& input, const Sweep& selected) {
    std::vector<std::pair<ShownRun, Sweep>> all;
    for (const ShownRun& shown : input.runs) {
        if (shown.selected || !selected.y.name.empty() || shown.run->leftOut() ||
            shown.run->settings().has("of") ||
            (!selected.x.ofObjective && std::ranges::count(sweepAxes(*shown.run, input.problem, input.task),
                                                           selected.x.name, &SweepAxis::name) == 0))
            continue;
        Sweep& sweep = all.emplace_back(shown, selected).second;
        sweep.run = shown.run->settings();
        sweep.options = shown.run->options();
        if (shown.plan->options().searches)
            sweep.run.set("a", shown.method().scale());
    }
    all.emplace(all.begin(), input.selected, selected);
    return all;
}

} // namespace stepscope::views
