// The view "Solution": the entries of each run's point at the cursor. It shows which entries a lasso has set
// to 0, and which ones a constraint holds.
#include "core/view/curves.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

struct Entries {
    std::string name;
    std::span<const double> values;
};

/// Numbered from 1. Of many entries that share a pixel, only the least and the greatest are kept.
Path entryPoints(std::span<const double> values, const Interval& range, int columns) {
    Path points =
        thinned({.y = values.data(), .size = values.size()}, {range.low - 1, range.high - 1}, false, columns);
    for (Point& point : points)
        point.x += 1;
    return points;
}

/// A line from the axis to each point.
Path stemsOf(const Path& points) {
    Path stems;
    for (const Point& point : points)
        if (point.y != 0)
            stems.insert(stems.end(), {{point.x, 0}, point, {notANumber, notANumber}});
    return stems;
}

std::string zerosText(std::span<const double> values) {
    const auto zeros = static_cast<std::size_t>(std::ranges::count(values, 0.0));
    return zeros > 0 ? ": " + countText(values.size() - zeros) + " not zero" : "";
}

/// `study` keeps the values alive.
NumberWriter writerOfEntries(std::vector<Entries> all, Study study) {
    return [all = std::move(all), study = std::move(study)](
               const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
        CsvWriter csv(sink, {"series", "curve", "entry", "x"});
        for (const auto& [name, values] : all) {
            for (std::size_t i = 0; i < values.size(); ++i) {
                task.throwIfCancelled();
                const std::array row{1.0, static_cast<double>(i + 1), values[i]};
                if (!visible || (visible->x.contains(row[1]) && visible->y.contains(row[2])))
                    csv.row(name, row);
            }
        }
        csv.flush();
    };
}

Figure solutionFigure(const ViewInput& input, const NoOptions& /*options*/) {
    const auto count = static_cast<double>(input.problem.dimension());
    const double margin = std::max(0.5, 0.02 * count);
    Figure figure{.x = {"entry i", "entry", {1 - margin, count + margin}, false, true}, .y = {"xᵢ", "x"}};
    const Interval range = input.zoom ? input.zoom->x : figure.x.range;
    const double size = count > 60 ? 0.7 : 1;
    std::vector<Entries> all;
    Box box;
    box.include({1, 0});
    const auto add = [&](const Entries& entries, const Pen& pen, const std::string& legend, bool fits) {
        all.push_back(entries);
        figure.series.push_back({entries.name, entryPoints(entries.values, range, input.request.width), pen,
                                 legend + zerosText(entries.values)});
        for (const Point& point : fits ? figure.series.back().points : Path())
            box.include(point);
    };
    if (const auto& minimum = input.problem.minimum(input.task); minimum && !minimum->point.empty())
        add({"minimiser", minimum->point}, markerPen(ink::muted, Marker::Ring, 1.4 * size), "minimiser",
            true);
    std::vector<ShownRun> runs = input.runs;
    std::ranges::sort(runs, {}, [](const ShownRun& shown) { return std::pair(shown.selected, shown.index); });
    for (const ShownRun& shown : runs) {
        const Snapshot* const snapshot = shown.run->trace().snapshotAt(shown.iteration);
        if (snapshot == nullptr)
            continue;
        const bool diverged =
            shown.status.ending == Ending::Diverged && shown.iteration + 1 == shown.rows.size;
        add({shown.name, snapshot->point}, markerPen(shown.colour, Marker::Dot, size),
            shown.name + (diverged ? " (diverged)" : " at " + countText(snapshot->iteration)),
            !diverged || runs.size() == 1);
        figure.series.insert(figure.series.begin(),
                             {.points = stemsOf(figure.series.back().points),
                              .pen = {.colour = shown.colour, .width = 0.4, .opacity = 0.6}});
    }
    if (std::ranges::any_of(runs, [](const ShownRun& shown) { return shown.rows.means != nullptr; }))
        figure.notes.emplace_back("Of a run that is repeated, this is the first draw.");
    figure.y.range = box.y.padded(0.08);
    figure.guides.push_back({false, 0, {ink::muted, Stroke::Solid, 0.4}});
    figure.numbers = writerOfEntries(std::move(all), input.request.study);
    return figure;
}

} // namespace

ViewKind solution() {
    return viewOf({"solution",
                   "Solution",
                   "The entries of each run's point x at the cursor. It shows how sparse x is.",
                   {.traces = true, .cursor = true}},
                  solutionFigure);
}

} // namespace stepscope::views
