// The view "Sweep": the selected run is evaluated on a grid of one or two of its parameters, such as the step
// a and the momentum. One parameter gives a curve, and two give a heat map. Over that go two predicted lines:
// where the method stops being stable as n → ∞, and where it stops being safe for the run's own iterations
// (core/analysis/outlook.h). This file draws. core/view/sweep_choice.h chooses the axes, and
// core/experiment/sweep.h computes the cells.
#include "core/experiment/sweep.h"
#include "core/experiment/edits.h"
#include "core/view/proof_map.h"
#include "core/view/run_curves.h"
#include "core/view/support.h"
#include "core/view/sweep_choice.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

/// The low end of the colour scale is at least this share of the high end, so that a few cells with tiny
/// values do not use up the colours.
constexpr double colourScaleSpan = 1e-60;
/// Two lines that are nowhere further apart than this share of an axis are drawn as one.
constexpr double sameLine = 0.004;

/// The lines that the theory predicts.
struct Boundaries {
    Path stable; ///< As n → ∞.
    Path safe;   ///< For the run's own iterations and restart. Empty if it is the same line.
};

std::string keyOf(const Sweep& sweep) {
    Settings fixed = sweep.run;
    for (const SweepAxis* const axis : {&sweep.x, &sweep.y})
        setRunNumber(fixed, axis->name, 0);
    return "sweep " + sweep.x.name + " " + sweep.y.name + fixed.fingerprint() +
           valueText(Vector{sweep.x.range.low, sweep.x.range.high, sweep.y.range.low, sweep.y.range.high,
                            static_cast<double>(sweep.metric), sweep.tolerance,
                            static_cast<double>(sweep.cells)});
}

/// The measure before any iteration. A cell above it is drawn as diverged, since that run ended worse than it
/// began. It is infinite for the measures that have no such value.
double startingValue(const Sweep& sweep, const ViewInput& input) {
    if (sweep.metric == SweepMetric::Iterations || sweep.metric >= SweepMetric::Rate ||
        changesObjective(sweep))
        return infinity;
    if (sweep.metric == SweepMetric::WorstCase)
        return input.smoothness() / 2;
    Vector gradient(input.problem.dimension());
    return input.problem.valueAt(input.problem.start(), gradient) - sweep.minimum;
}

Interval scaleRange(const Grid& grid, double first, bool logarithmic) {
    Interval range;
    for (const double value : grid.values)
        if (!logarithmic || value > 0)
            range.include(value);
    if (first > range.low)
        range.high = std::min(range.high, first);
    if (logarithmic)
        range.low = std::max(range.low, range.high * colourScaleSpan);
    return range.padded(0, logarithmic);
}

/// The legends of the cells that are infinite, and of those that are NaN.
std::pair<std::string, std::string> legendsFor(SweepMetric metric) {
    if (metric == SweepMetric::Rate)
        return {"fails on some f", "unknown"};
    if (metric == SweepMetric::Iterations)
        return {"diverged", "not reached"};
    return {"diverged, or worse than the start", "not valid"};
}

Boundaries boundariesOf(const ViewInput& input, const Sweep& sweep, const Task& task) {
    if (!input.selected.analyses(task).linear())
        return {};
    Boundaries lines{.safe = predictedBoundary(sweep, input.problem, task)};
    if (input.selected.plan->restart() == Restart::None)
        lines.stable = stabilityBoundary(sweep, input.problem, task);
    const auto near = [](const SweepAxis& axis, double a, double b) {
        return axis.name.empty() || !(std::abs(axis.range.fractionOf(a, axis.logarithmic) -
                                               axis.range.fractionOf(b, axis.logarithmic)) > sameLine);
    };
    if (std::ranges::equal(lines.stable, lines.safe, [&](Point a, Point b) {
            return near(sweep.x, a.x, b.x) && near(sweep.y, a.y, b.y);
        }))
        lines.safe.clear();
    return lines;
}

void addBoundaries(Figure& figure, const ViewInput& input, const Sweep& sweep, const Boundaries& lines) {
    std::string name = "predicted boundary";
    const auto add = [&](const Path& line, Stroke stroke, std::string legend) {
        const Pen pen{ink::alarm, stroke, 0.9};
        if (std::ranges::all_of(line, [](Point point) { return std::isnan(point.x); }))
            return;
        if (!sweep.y.name.empty())
            figure.series.push_back({std::exchange(name, "safe boundary"), line, pen, legend});
        for (const Point& point : line)
            if (sweep.y.name.empty() && point.y == 0)
                figure.guides.push_back({true, point.x, pen, std::exchange(legend, "")});
    };
    add(lines.stable, Stroke::Dashed,
        input.selected.plan->restart() == Restart::None ? "stability limit"
                                                        : "stability limit without restart");
    add(lines.safe, Stroke::Dotted, "safe limit for " + countText(sweep.options.iterations, "iteration"));
}

Figure mapFigure(const ViewInput& input, const Sweep& sweep, Axis scale, const Grid& grid,
                 const Boundaries& lines) {
    const ShownRun& shown = input.selected;
    const auto axisOf = [](const SweepAxis& axis) {
        return Axis{axis.label, axis.name,
                    axis.whole ? Interval{axis.range.low - 0.5, axis.range.high + 0.5} : axis.range,
                    axis.logarithmic, axis.whole};
    };
    const auto valueOf = [&](const SweepAxis& axis) {
        const Settings& objective = input.request.study.experiment.objective;
        const Names names =
            axis.ofObjective ? objective.valueOr("parameters", Names()) : shown.plan->ownNames();
        if ((axis.ofObjective || axis.name != "a") && names.contains(axis.name))
            return names.at(axis.name);
        return axis.ofObjective
                   ? withDefaults(objectiveParameters(objective), objective).valueOr(axis.name, notANumber)
                   : shown.plan->settings().number(axis.name);
    };
    const double first = startingValue(sweep, input);
    scale.range = scaleRange(grid, first, scale.logarithmic);
    Figure figure{.x = axisOf(sweep.x)};
    figure.pick = [id = shown.id, sweep](Experiment& experiment, Point at) {
        for (const auto& [axis, value] : {std::pair(&sweep.x, at.x), std::pair(&sweep.y, at.y)}) {
            const double inside = std::clamp(value, axis->range.low, axis->range.high);
            const double chosen = axis->whole ? std::round(inside) : rounded(inside, 4);
            if (!axis->ofObjective && !axis->name.empty())
                setRunNumber(experiment, id, axis->name, chosen);
            else if (std::ranges::count(objectiveAxes(experiment), axis->name, &SweepAxis::name) > 0)
                setRunNumber(experiment.objective, axis->name, chosen);
        }
    };
    const auto lowest =
        std::ranges::min_element(grid.values, {}, [](double value) { return std::fmin(value, infinity); });
    const auto best = static_cast<std::size_t>(lowest - grid.values.begin());
    if (sweep.y.name.empty()) {
        figure.y = scale;
        figure.y.range = scale.range.padded(0.06, scale.logarithmic);
        figure.series.push_back(curveOf(shown.name, {}, shown.colour));
        for (std::size_t i = 0; i < grid.xs.size(); ++i)
            figure.series[0].points.push_back({grid.xs[i], grid.values[i]});
        addBoundaries(figure, input, sweep, lines);
        if (const double now = valueOf(sweep.x);
            !std::isnan(now) && (input.request.interactive || !sweep.x.ofObjective))
            figure.guides.push_back({true, now, {shown.colour, Stroke::Dotted, 0.7}, "now"});
        return figure;
    }
    figure.y = axisOf(sweep.y);
    figure.heat = {grid, scale, first};
    const Point now{valueOf(sweep.x), valueOf(sweep.y)};
    addBoundaries(figure, input, sweep, lines);
    if (std::ranges::any_of(grid.values,
                            [first](double value) { return value > first || value == infinity; }))
        figure.series.push_back({.pen = {.colour = ink::diverged, .stroke = Stroke::None, .fill = 1},
                                 .legend = legendsFor(sweep.metric).first});
    if (std::ranges::any_of(grid.values, [](double value) { return std::isnan(value); }))
        figure.series.push_back({.pen = {.colour = ink::noValue, .stroke = Stroke::None, .fill = 1},
                                 .legend = legendsFor(sweep.metric).second});
    if (std::isfinite(*lowest) && scale.column != "power")
        figure.series.push_back({"best",
                                 {{grid.xs[best % grid.xs.size()], grid.ys[best / grid.xs.size()]}},
                                 markerPen(ink::plain, Marker::Star, 1.7),
                                 "best"});
    figure.series.push_back({shown.name, {now}, markerPen(shown.colour, Marker::Dot), shown.name});
    figure.handles.push_back({now, shown.colour, "Drag, or click anywhere, to adopt a point.", figure.pick});
    return figure;
}

/// `grids` are in the order of `sweeps`, and the figure has the first one's curve already.
void addOtherCurves(Figure& figure, const std::vector<std::pair<ShownRun, Sweep>>& sweeps,
                    const std::vector<Grid>& grids, double ceiling) {
    Grid all = grids.front();
    for (std::size_t run = 1; run < grids.size(); ++run) {
        const ShownRun& shown = sweeps[run].first;
        Path points;
        for (std::size_t i = 0; i < grids[run].xs.size(); ++i)
            points.push_back({grids[run].xs[i], grids[run].values[i]});
        const std::size_t place = shown.index < sweeps.front().first.index ? run - 1 : run;
        figure.series.insert(figure.series.begin() + static_cast<std::ptrdiff_t>(place),
                             curveOf(shown.name, std::move(points), shown.colour));
        all.values.insert(all.values.end(), grids[run].values.begin(), grids[run].values.end());
    }
    figure.y.range = scaleRange(all, ceiling, figure.y.logarithmic).padded(0.06, figure.y.logarithmic);
    for (Guide& guide : figure.guides)
        guide.legend += guide.legend.empty() ? "" : " (" + sweeps.front().first.name + ")";
}

/// They start at the lower left corner of the curves.
void addSlopes(Figure& figure) {
    const Box box = figure.dataBounds();
    if (box.x.empty() || !figure.x.logarithmic || !figure.y.logarithmic)
        return;
    for (const auto& [slope, name] : {std::pair(1.0, "slope 1"), {0.5, "slope ½"}})
        figure.series.push_back(
            {name,
             {{box.x.low, box.y.low}, {box.x.high, box.y.low * std::pow(box.x.high / box.x.low, slope)}},
             {ink::muted, slope == 1 ? Stroke::Dashed : Stroke::Dotted, 0.6},
             name});
}

Figure sweepFigure(const ViewInput& input, const SweepOptions& options) {
    SweepContext context;
    const Sweep sweep = sweepOf(input, options, context);
    const auto offering = [&](const Grid& grid, const Boundaries& lines) {
        Figure figure = mapFigure(input, sweep, context.scale, grid, lines);
        figure.offers = context.offers;
        figure.notes = context.notes;
        if (const std::string scope =
                scopeOfAnalyses(input.problem.term() != nullptr,
                                sweep.options.sampling.noisy() && sweep.metric != SweepMetric::NoiseGain);
            !scope.empty() &&
            (sweep.metric >= SweepMetric::WorstCase || !lines.stable.empty() || !lines.safe.empty()))
            figure.notes.push_back(
                (sweep.metric >= SweepMetric::WorstCase ? "This is " : "The predicted limit is ") + scope +
                ".");
        return figure;
    };
    const auto preview = [&](const Grid& grid) {
        if (input.request.preview)
            input.request.preview(offering(grid, {}));
    };
    if (sweep.metric == SweepMetric::Rate) {
        const auto map = proofMapOf(input, sweep, keyOf(sweep), preview);
        return withFailures(offering(map->grid, {map->boundary}), input, sweep, map);
    }
    const auto sweeps = sweepsOfRuns(input, sweep);
    const Memo& memo = input.problem.memo();
    std::vector<Grid> grids;
    Boundaries lines;
    if (changesObjective(sweep)) {
        std::vector<Sweep> plain;
        std::string key;
        for (const auto& [shown, own] : sweeps)
            key += keyOf(plain.emplace_back(own)) + own.options.fingerprint();
        grids = *memo.get<std::vector<Grid>>(
            key, input.task,
            [&](const Task& task) { return sweepOverObjective(plain, input.request.study.experiment, task); },
            12);
    } else {
        const auto result = memo.get<std::pair<Grid, Boundaries>>(
            keyOf(sweep) + sweep.options.fingerprint(), input.task,
            [&](const Task& task) {
                Grid grid = computeSweep(sweep, input.problem, task, preview);
                preview(grid);
                return std::pair(std::move(grid), boundariesOf(input, sweep, task));
            },
            12);
        grids = {result->first};
        lines = result->second;
        for (const auto& other : std::span(sweeps).subspan(1))
            grids.push_back(*memo.get<Grid>(
                keyOf(other.second) + other.second.options.fingerprint(), input.task,
                [&](const Task& task) { return computeSweep(other.second, input.problem, task); }, mostRuns));
    }
    Figure figure = offering(grids.front(), lines);
    if (grids.size() > 1)
        addOtherCurves(figure, sweeps, grids, startingValue(sweep, input));
    if (options.slopes && sweep.y.name.empty())
        addSlopes(figure);
    return figure;
}

} // namespace

ViewKind sweep() {
    return viewOf(
        {"sweep", "Sweep", "The runs over one number, or the selected run over two. Click to adopt a point."},
        sweepFigure);
}

} // namespace stepscope::views
