// A sweep builds a new `Plan` for each cell of its grid, and runs or analyses that plan. The cells are filled
// from coarse to fine, first every 8th in each direction, then every 4th, and so on. So a rough picture can
// be shown long before the sweep is done.
#include "core/experiment/sweep.h"

#include "core/analysis/noise.h"
#include "core/analysis/worst_case.h"
#include "core/base/parallel.h"
#include "core/data/data_source.h"
#include "core/experiment/edits.h"
#include "core/experiment/run_analyses.h"
#include "core/experiment/scale_search.h"
#include "core/experiment/worst_function.h"
#include "core/method/capabilities.h"
#include "core/method/typed_names.h"
#include "core/solver/repeats.h"

#include <algorithm>

namespace stepscope {
namespace {

/// Null where the numbers make no valid method.
std::unique_ptr<Plan> planAt(const Sweep& sweep, const Parameters& parameters, Point at, bool analysed,
                             const Problem& problem, const Task& task) {
    Settings run = sweep.run;
    try {
        for (const auto& [axis, value] : {std::pair(&sweep.x, at.x), std::pair(&sweep.y, at.y)}) {
            if (axis->name.empty())
                continue;
            setRunNumber(run, axis->name, axis->whole ? std::round(value) : value);
            if (run.has(axis->name))
                checkValue(*findParameter(parameters, axis->name), *run.find(axis->name));
        }
        return std::make_unique<Plan>(run, problem, Purpose{sweep.options.iterations, analysed}, task);
    } catch (const InputError&) {
        return nullptr;
    }
}

double measure(const Sweep& sweep, const Plan& plan, const Problem& problem, const Task& task) {
    if (sweep.metric == SweepMetric::WorstCase) {
        if (!capabilitiesOf(plan.method()).linear)
            return notANumber;
        const double worst =
            worstCases(plan.method(), problem.trustedSmoothness(task), {sweep.options.iterations}, task)
                .front();
        if (worst > 1e12 * problem.smoothness(task))
            return infinity;
        return worst;
    }
    if (sweep.metric == SweepMetric::NoiseGain) {
        const bool applies = capabilitiesOf(plan.method()).linear && capabilitiesOf(plan.method()).run;
        return applies ? NoiseResponse(plan.method(), sweep.options.iterations, task)
                             .gain(problem.trustedSmoothness(task))
                       : notANumber;
    }
    double goal = 0;
    double reached = notANumber;
    const Observer untilSmall = [&](const Sample& sample) {
        if (sample.iteration == 0)
            goal = sweep.tolerance * sample.gradientNorm;
        if (sample.gradientNorm <= goal)
            reached = static_cast<double>(sample.iteration);
        return std::isnan(reached);
    };
    const bool counts = sweep.metric == SweepMetric::Iterations;
    const Runner runner{&plan.method(), plan.restart(), untilSmall};
    const Summary summary =
        counts ? solve(problem.objective(), problem.start(), runner,
                       {sweep.options.iterations, 0, sweep.options.sampling}, task)
               : solveForMean(problem.objective(), problem.start(), runner, sweep.options, task);
    task.throwIfCancelled();
    if (hasFailed(summary.ending))
        return infinity;
    return counts ? reached : summary.value - sweep.minimum;
}

double provedValue(const Convergence& found, double convexity) {
    if (found.answer != Converges::Yes)
        return found.answer == Converges::No ? infinity : notANumber;
    return convexity > 0 ? found.rate.value_or(1) : found.power.value_or(0);
}

Vector samplesOf(const SweepAxis& axis, std::size_t cells) {
    if (axis.name.empty())
        return {0};
    if (!axis.whole)
        return axis.range.samples(cells, axis.logarithmic);
    if (axis.ofObjective) {
        Vector samples = axis.range.samples(cells, axis.logarithmic);
        std::ranges::transform(samples, samples.begin(), [](double sample) { return std::round(sample); });
        samples.erase(std::unique(samples.begin(), samples.end()), samples.end());
        return samples;
    }
    const Interval whole{std::ceil(axis.range.low),
                         std::max(std::ceil(axis.range.low), std::floor(axis.range.high))};
    return whole.samples(std::min(cells, static_cast<std::size_t>(std::min(whole.width(), 1e6)) + 1));
}

/// Whether a plan is on the good side of a boundary. Nothing if that cannot be told.
using PlanTest = std::function<std::optional<bool>(const Plan&)>;

/// The line between the points that pass and those that fail. Where the numbers make no valid method, or the
/// test cannot tell, there is no line.
Path boundaryOf(const Sweep& sweep, const PlanTest& test, const Problem& problem, const Task& task) {
    const Parameters parameters = runParameters(sweep.run);
    const auto failure = [&](Point at) {
        task.throwIfCancelled();
        const auto plan = planAt(sweep, parameters, at, true, problem, task);
        const auto passes = plan && capabilitiesOf(plan->method()).linear ? test(*plan) : std::nullopt;
        return passes ? static_cast<double>(!*passes) : notANumber;
    };
    const bool curve = sweep.y.name.empty();
    Grid grid(samplesOf(sweep.x, curve ? 64 : 24), curve ? Vector{0, 1} : samplesOf(sweep.y, 24));
    sampleGrid(grid, failure);
    Path boundary = contourOf(grid, 0.5, [&](Point at) { return failure(at) == 0; }, curve ? 30 : 12);
    // Each point lies on an edge of the grid. These are the lines at or before it, and at or after it.
    const auto ends = [](const Vector& lines, double value) {
        return std::pair(static_cast<std::size_t>(std::ranges::upper_bound(lines, value) - lines.begin()) - 1,
                         static_cast<std::size_t>(std::ranges::lower_bound(lines, value) - lines.begin()));
    };
    for (Point& point : boundary) {
        if (std::isnan(point.x))
            continue;
        const auto [left, right] = ends(grid.xs, point.x);
        const auto [below, above] = ends(grid.ys, point.y);
        if (std::isnan(grid.at(left, below) + grid.at(right, above)))
            point = pathBreak;
    }
    return boundary;
}

bool isCurveOverScale(const Sweep& sweep) {
    return sweep.x.name == "a" && sweep.y.name.empty();
}

/// For a curve over a, the boundary is the very number that the card and the slider show.
Path boundaryAtScale(const Sweep& sweep, std::optional<double> (LinearAnalyses::*largest)(double) const,
                     const Problem& problem, const Task& task) {
    const Plan plan(sweep.run, problem, Purpose{sweep.options.iterations}, task);
    const auto linear = RunAnalyses(plan, sweep.options.iterations, task).linear();
    const auto scale = linear ? std::invoke(largest, *linear, problem.trustedSmoothness(task)) : std::nullopt;
    return scale && sweep.x.range.contains(*scale) ? Path{{*scale, 0}, {*scale, 1}, pathBreak} : Path();
}

/// `limits` is a cache for one sweep, whose many methods would push the runs' out of the shared one.
std::optional<bool> isPlanStable(const Plan& plan, double smoothness, const Memo& limits, const Task& task) {
    const auto limit = limits.get<Limit>(plan.rowsKey(), task, [&] { return limitOf(plan.method(), task); });
    return isStableUpTo(*limit, smoothness * plan.method().scale());
}

/// Null where the numbers make no valid objective.
std::shared_ptr<const Problem> problemAt(const Sweep& sweep, Point at, Experiment experiment,
                                         DataSource& data, const Task& task) {
    experiment.runs = {{{"method", "gradient-descent"}, {"a", 1.0}}};
    for (const auto& [axis, value] : {std::pair(&sweep.x, at.x), std::pair(&sweep.y, at.y)})
        if (axis->ofObjective)
            setRunNumber(experiment.objective, axis->name, value);
    try {
        return prepareStudy(experiment, data, task).problem;
    } catch (const InputError&) {
        return nullptr;
    }
}

/// Fills the cells that have one problem, from this column and row on. They are one cell, or a line of them.
void fillForProblem(Grid& grid, Sweep sweep, std::size_t column, std::size_t row, const Problem& problem,
                    const Task& task) {
    for (SweepAxis* const axis : {&sweep.x, &sweep.y})
        if (axis->ofObjective)
            *axis = {};
    if (sweep.metric == SweepMetric::FinalGap) {
        const auto& minimum = problem.minimum(task);
        // A gap and a plain value must not share a figure.
        sweep.minimum = std::isnan(sweep.minimum) ? 0 : minimum ? minimum->value : notANumber;
    }
    const Grid line = computeSweep(sweep, problem, task);
    for (std::size_t r = 0; r < line.ys.size(); ++r)
        for (std::size_t c = 0; c < line.xs.size(); ++c)
            grid.at(column + c, row + r) = line.at(c, r);
}

} // namespace

std::vector<SweepAxis> objectiveAxes(const Experiment& experiment) {
    std::vector<SweepAxis> axes;
    // Each new problem would need the user's yes, and would start Python again.
    if (experiment.objective.is("kind", "python"))
        return axes;
    for (const Parameter& parameter : objectiveParameters(experiment.objective))
        if (!parameter.slider.empty() && parameter.appliesTo(experiment.objective))
            axes.push_back({parameter.key, parameter.label, parameter.slider, parameter.logarithmic,
                            parameter.kind == ValueKind::Integer, true});
    for (const auto& [name, value] : experiment.objective.valueOr("parameters", Names()))
        axes.push_back({name, name, rangeForName(value), false, false, true});
    return axes;
}

std::vector<Grid> sweepOverObjective(const std::vector<Sweep>& sweeps, const Experiment& experiment,
                                     const Task& task) {
    const Sweep& first = sweeps.front();
    Grid blank(samplesOf(first.x, first.cells), samplesOf(first.y, first.cells));
    std::ranges::fill(blank.values, notANumber);
    std::vector<Grid> grids(sweeps.size(), blank);
    const std::size_t columns = first.x.ofObjective ? blank.xs.size() : 1;
    const std::size_t count = columns * (first.y.ofObjective ? blank.ys.size() : 1);
    DataSource data;
    for (std::size_t cell = 0; cell < count; ++cell) {
        task.throwIfCancelled();
        const std::size_t column = cell % columns;
        const std::size_t row = cell / columns;
        if (const auto problem = problemAt(first, {blank.xs[column], blank.ys[row]}, experiment, data, task))
            parallelFor(sweeps.size(), [&](std::size_t i) {
                fillForProblem(grids[i], sweeps[i], column, row, *problem, task);
            });
    }
    return grids;
}

std::vector<SweepAxis> sweepAxes(const RunRecord& run, const Problem& problem, const Task& task) {
    const auto plan = run.plan();
    // The range of the axis follows the stability limit and not a. So the map stays where it is when the user
    // copies one of its points into the run.
    double top = std::pow(10, std::ceil(std::log10(plan->method().scale()) + 0.5));
    if (const auto linear = RunAnalyses(*plan, run.options().iterations, task).linear()) {
        const double smoothness = problem.positiveSmoothness(task);
        top = 1.15 * (scalesWithStep(plan->method())
                          ? typicalReach(plan->limit(task)) / smoothness
                          : linear->largestStableScale(smoothness).value_or(1 / smoothness));
    }
    const double highest =
        std::exp2(std::ceil(2 * std::log2(std::max(top, plan->method().scale()) * problem.smoothness(task))) /
                  2) /
        problem.smoothness(task);
    std::vector<SweepAxis> axes{{"a", "a", {highest / 100, highest}}};
    for (const Parameter& parameter : runParameters(plan->settings())) {
        if (parameter.slider.empty())
            continue;
        SweepAxis axis{parameter.key, parameter.label, parameter.slider, parameter.logarithmic,
                       parameter.kind == ValueKind::Integer};
        axis.range.include(plan->settings().number(parameter.key));
        axes.push_back(axis);
    }
    for (const auto& [name, value] : plan->ownNames())
        if (name != "a")
            axes.push_back({name, name, rangeForName(value)});
    return axes;
}

Grid computeSweep(const Sweep& sweep, const Problem& problem, const Task& task,
                  const std::function<void(const Grid&)>& preview, CellFailures* failures) {
    const Parameters parameters = runParameters(sweep.run);
    Grid grid(samplesOf(sweep.x, sweep.cells), samplesOf(sweep.y, sweep.cells));
    // A click copies a failing cell's numbers into the run, where they should read well.
    for (Vector* const samples : {&grid.xs, &grid.ys})
        for (double& sample : *samples)
            sample = sweep.metric == SweepMetric::Rate ? rounded(sample, 6) : sample;
    std::mutex mutex;
    const auto valueAt = [&](const Plan& plan, std::size_t cell) {
        if (sweep.metric != SweepMetric::Rate)
            return measure(sweep, plan, problem, task);
        const double convexity = convexityOf(problem, task);
        const Convergence found =
            RunAnalyses(plan, sweep.options.iterations, task)
                .freshConvergence(problem.trustedSmoothness(task), {convexity, ConvergenceSpec::Effort::Map});
        if (const std::lock_guard lock(mutex); failures != nullptr && found.counterexample)
            failures->emplace(cell, *found.counterexample);
        return provedValue(found, convexity);
    };
    static constexpr std::size_t coarsest = 8;
    std::atomic<std::size_t> done = 0;
    task.report("Sweeping", 0);
    for (std::size_t block = coarsest; block > 0; block /= 2) {
        std::vector<std::pair<std::size_t, std::size_t>> corners;
        for (std::size_t row = 0; row < grid.ys.size(); row += block)
            for (std::size_t column = 0; column < grid.xs.size(); column += block)
                if (block == coarsest || row % (2 * block) != 0 || column % (2 * block) != 0)
                    corners.emplace_back(column, row);
        // Each new cell stands in for its whole block until a finer pass comes by.
        parallelFor(corners.size(), [&](std::size_t index) {
            const auto [column, row] = corners[index];
            const auto plan = planAt(sweep, parameters, {grid.xs[column], grid.ys[row]},
                                     sweep.metric >= SweepMetric::WorstCase, problem, task);
            const double value = plan ? valueAt(*plan, (row * grid.xs.size()) + column) : notANumber;
            for (std::size_t r = row; r < std::min(row + block, grid.ys.size()); ++r)
                for (std::size_t c = column; c < std::min(column + block, grid.xs.size()); ++c)
                    grid.at(c, r) = value;
            task.report(static_cast<double>(++done) / static_cast<double>(grid.values.size()));
        });
        if (preview && block > 1)
            preview(grid);
    }
    return grid;
}

Path predictedBoundary(const Sweep& sweep, const Problem& problem, const Task& task) {
    if (isCurveOverScale(sweep))
        return boundaryAtScale(sweep, &LinearAnalyses::largestSafeScale, problem, task);
    const double smoothness = problem.trustedSmoothness(task);
    const Memo limits;
    const auto safe = [&](const Plan& plan) {
        return isPlanStable(plan, smoothness, limits, task).value_or(true) &&
               !looksUnsafe(plan.method(), smoothness, sweep.options.iterations,
                            plan.restart() != Restart::None, task);
    };
    return boundaryOf(sweep, safe, problem, task);
}

Path stabilityBoundary(const Sweep& sweep, const Problem& problem, const Task& task) {
    if (isCurveOverScale(sweep))
        return boundaryAtScale(sweep, &LinearAnalyses::largestStableScale, problem, task);
    // A rule's coefficients are computed for every iteration of the run. The limit does not need them all, so
    // a shorter run saves time.
    Sweep shorter = sweep;
    if (!Plan(sweep.run, problem, Purpose{sweep.options.iterations, false}, task).readsIterations())
        shorter.options.iterations = std::min(sweep.options.iterations, Purpose().iterations);
    const double smoothness = problem.trustedSmoothness(task);
    const Memo limits;
    return boundaryOf(
        shorter, [&](const Plan& plan) { return isPlanStable(plan, smoothness, limits, task); }, problem,
        task);
}

} // namespace stepscope
