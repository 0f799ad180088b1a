#include "core/view/proof_map.h"

#include "core/experiment/edits.h"
#include "core/experiment/worst_function.h"
#include "core/view/guarantee_support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

std::size_t nearestSample(const Vector& samples, double value, bool logarithmic) {
    const auto distance = [=](double sample) {
        return std::abs(logarithmic ? std::log(sample / value) : sample - value);
    };
    return static_cast<std::size_t>(std::ranges::min_element(samples, {}, distance) - samples.begin());
}

/// A curve cannot show what fails or is unknown, so those values get marks along its upper edge.
void markCurve(Figure& figure, const Grid& grid) {
    // The CSV keeps the infinite values, which would be drawn as a spike.
    const Figure whole = figure;
    const double height = figure.y.range.high;
    figure.y.range.high += 0.06 * figure.y.range.width();
    Series failing{.pen = markerPen(ink::alarm, Marker::Cross), .legend = "fails on some f"};
    Series unknown{.pen = markerPen(ink::muted, Marker::Ring), .legend = "unknown"};
    for (std::size_t i = 0; i < grid.xs.size(); ++i) {
        if (std::isfinite(grid.values[i]))
            continue;
        (std::isnan(grid.values[i]) ? unknown : failing).points.push_back({grid.xs[i], height});
        figure.series.front().points[i].y = notANumber;
    }
    figure.numbers = [whole](const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
        whole.writeNumbers(sink, visible, task);
    };
    for (const Series& marks : {failing, unknown})
        if (!marks.points.empty())
            figure.series.push_back(marks);
}

} // namespace

Axis prepareProofMap(const ViewInput& input, Sweep& sweep) {
    input.requireOfSelected(Need::Linearity);
    // A history belongs to one objective, and no proof depends on it.
    sweep.run.erase("history");
    // The boundary should be that of a long run, whatever the experiment's length is.
    if (!input.selected.plan->readsIterations())
        sweep.options.iterations = Purpose().iterations;
    // Rows that keep changing, or that repeat after long, take a hundred times as long for each cell.
    const Method& method = input.selected.method();
    const auto limit = input.selected.analyses(input.task).limit();
    const auto tail = capabilitiesOf(method).run ? proof::tailOf(method, *limit, input.task) : Lack();
    const bool quick = tail && tail->approach == proof::Tail::Approach::Exact && tail->rows.size() <= 5;
    sweep.cells = quick || sweep.y.name.empty() ? 40 : 12;
    if (convexityOf(input.problem, input.task) > 0)
        return {"proved rate ρ", "rate"};
    return {"proved p in 1/n^p", "power"};
}

std::shared_ptr<const ProofMap> proofMapOf(const ViewInput& input, const Sweep& sweep, const std::string& key,
                                           const std::function<void(const Grid&)>& preview) {
    static constexpr std::size_t capacity = 8;
    const Vector constants{input.smoothness(), rounded(input.problem.strongConvexity(input.task), 13),
                           rounded(convexityOf(input.problem, input.task), 13),
                           static_cast<double>(sweep.options.iterations)};
    return analysisCache().get<ProofMap>(
        key + valueText(constants), input.task,
        [&](const Task& task) {
            CellFailures failures;
            Grid grid = computeSweep(sweep, input.problem, task, preview, &failures);
            return ProofMap{std::move(grid), std::move(failures),
                            stabilityBoundary(sweep, input.problem, task)};
        },
        capacity);
}

Figure withFailures(Figure figure, const ViewInput& input, const Sweep& sweep,
                    const std::shared_ptr<const ProofMap>& map) {
    const double convexity = convexityOf(input.problem, input.task);
    figure.notes.push_back("Over all " + classText(convexity) + ".");
    const double plain = convexity > 0 ? 1 : 0;
    if (std::ranges::count(map->grid.values, plain) > 0)
        figure.notes.push_back("At " + roundedText(plain) + ", it converges with no proved rate.");
    if (sweep.y.name.empty())
        markCurve(figure, map->grid);
    if (!input.request.interactive || map->failures.empty())
        return figure;
    figure.notes.emplace_back("Click where it fails to run that function.");
    figure.pick = [adopter = FunctionAdopter(input.request.study, {.convexity = convexity}, input.task),
                   adoptPoint = figure.pick, id = input.selected.id, sweep,
                   map](Experiment& experiment, Point at) {
        const Grid& grid = map->grid;
        const std::size_t column = nearestSample(grid.xs, at.x, sweep.x.logarithmic);
        const std::size_t row = nearestSample(grid.ys, at.y, sweep.y.logarithmic);
        const auto failure = map->failures.find((row * grid.xs.size()) + column);
        if (failure == map->failures.end()) {
            adoptPoint(experiment, at);
            return;
        }
        // The function is for the cell's very numbers, and for the a that a search has found.
        if (const auto* const scale = sweep.run.get<double>("a"))
            setRunNumber(experiment, id, "a", *scale);
        setRunNumber(experiment, id, sweep.x.name,
                     sweep.x.whole ? std::round(grid.xs[column]) : grid.xs[column]);
        setRunNumber(experiment, id, sweep.y.name, sweep.y.whole ? std::round(grid.ys[row]) : grid.ys[row]);
        showFailure(experiment, id, failure->second, adopter);
    };
    return figure;
}

} // namespace stepscope::views
