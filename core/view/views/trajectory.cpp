// The view "Trajectory": the points that each run visits. In one dimension they lie on the graph of f. In
// more, they are projected onto a plane, over the contours of f. If the unknowns are the values of a function
// U on a line, as for Cahn–Hilliard, that "profile" is drawn instead.
#include "core/objective/term.h"
#include "core/view/curves.h"
#include "core/view/plane.h"
#include "core/view/second_runs.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

/// How closely the graph of f is sampled, as a share of its height. It is below a pixel.
constexpr double profileTolerance = 1e-4;
constexpr std::size_t mostDottedPoints = 60;

struct TrajectoryOptions {
    PlaneChoice plane;
    bool relative;
    bool contours;

    static TrajectoryOptions read(OptionReader& option) {
        const auto direction = [&option](const std::string& key, double usual) {
            return option.count(
                {.key = key,
                 .label = key,
                 .help = "The number of a coordinate, or of an eigenvalue counted from the largest.",
                 .fallback = usual,
                 .allowed = {1, 1e8}});
        };
        return {.plane = {option.choice<bool>(
                              "plane", "plane of", "What the two axes stand for.",
                              {{false, "coordinates", "Coordinates"}, {true, "eigen", "Eigen-directions"}}),
                          direction("first", 1), direction("second", 2)},
                .relative = option.flag("relative", "subtract the start",
                                        "For the profile of Cahn–Hilliard, which moves very little.", false),
                .contours = option.flag("contours", "contours",
                                        "The contours of f, in the plot and in its CSV.", true)};
    }
};

Figure profileFigure(const ViewInput& input, std::pair<double, double> ends, bool relative) {
    Figure figure{.x = {"position", "position", {0, 1}}, .y = {"profile U", "U"}};
    const Vector& start = input.problem.start();
    const auto profileOf = [&](std::span<const double> point) {
        Path path{{0, relative ? 0 : ends.first}};
        for (std::size_t i = 0; i < point.size(); i += 1 + (point.size() / 5000))
            path.push_back({static_cast<double>(i + 1) / static_cast<double>(point.size() + 1),
                            point[i] - (relative ? start[i] : 0)});
        path.push_back({1, relative ? 0 : ends.second});
        return path;
    };
    if (relative)
        figure.y = {"profile U, less its start", "U_minus_start"};
    figure.series.push_back({"start", profileOf(start), {ink::muted, Stroke::Dotted, 0.7}, "start"});
    if (const auto& minimum = input.problem.minimum(input.task); minimum && !minimum->point.empty())
        figure.series.push_back(
            {"minimiser", profileOf(minimum->point), {ink::plain, Stroke::Dashed, 0.6}, "minimiser"});
    figure.y.range = figure.dataBounds().y.padded(relative ? 0.3 : 0.06);
    for (const ShownRun& shown : input.runs) {
        if (const Snapshot* const snapshot = shown.run->trace().snapshotAt(shown.iteration)) {
            figure.series.push_back(curveOf(shown.name, profileOf(snapshot->point), shown.colour));
            figure.series.back().legend += " at " + countText(snapshot->iteration);
        }
    }
    return figure;
}

/// Adds each run's path up to the cursor. Returns a box round the whole paths, so that the axes hold
/// still while the cursor moves.
Box addPaths(Figure& figure, const ViewInput& input, const Projection& project) {
    const Point start = project(input.problem.start());
    Box box;
    box.include(start);
    const auto& minimum = input.problem.minimum(input.task);
    const bool hasMinimiser = minimum && !minimum->point.empty();
    if (hasMinimiser)
        box.include(project(minimum->point));
    const double size = std::max(box.x.width(), box.y.width());
    const double farthest = 2 * (size > 0 ? size : std::max(1.0, std::hypot(start.x, start.y)));

    std::vector<ShownRun> runs = input.runs;
    std::ranges::sort(runs, {},
                      [](const ShownRun& shown) { return std::pair(!shown.isFlow(), shown.index); });
    const bool hasFlow = runs.front().isFlow();
    for (const ShownRun& shown : runs) {
        Path path;
        Vector iterations;
        std::size_t complete = 0;
        for (const Snapshot& snapshot : shown.run->trace().snapshots()) {
            input.task.throwIfCancelled();
            const Point point = project(snapshot.point);
            if (shown.status.ending != Ending::Diverged &&
                std::hypot(point.x - start.x, point.y - start.y) <= farthest)
                box.include(point);
            if (snapshot.iteration == complete + 1)
                ++complete;
            if (snapshot.iteration <= shown.iteration) {
                path.push_back(point);
                iterations.push_back(static_cast<double>(snapshot.iteration));
            }
        }
        if (path.empty())
            continue;
        const Point last = path.back();
        const bool smooth = shown.isFlow() && shown.status.ending;
        if (smooth) {
            path = pathOfFlow(input, shown, project);
            path.push_back(last);
            iterations.clear();
            for (const Point& point : path)
                if (std::hypot(point.x - start.x, point.y - start.y) <= farthest)
                    box.include(point);
        }
        // Beside a flow, a method is its points. A faint line tells their order.
        const bool dotted = hasFlow && !shown.isFlow();
        // On a graph, a path that keeps to one side hides in the curve of f.
        if (!shown.isFlow() && input.problem.dimension() == 1 && shown.rows.size <= mostDottedPoints)
            figure.series.push_back({.points = path, .pen = markerPen(shown.colour, Marker::Dot, 0.9)});
        if (dotted)
            figure.series.push_back(
                {.points = path, .pen = {.colour = shown.colour, .width = 0.4, .opacity = 0.5}});
        figure.series.push_back(curveOf(shown.name, std::move(path), shown.colour));
        figure.series.back().pen.width = 0.75;
        figure.series.back().iterations = std::move(iterations);
        if (dotted)
            figure.series.back().pen = markerPen(shown.colour, Marker::Dot, 0.6);
        if (!smooth && figure.series.back().points.size() > complete + 1)
            figure.series.back().legend +=
                complete > 0 ? " (thinned after " + countText(complete) + ")" : " (thinned)";
        if (shown.status.ending == Ending::Diverged)
            figure.series.back().legend += " (diverged)";
        figure.series.push_back({.points = {last}, .pen = markerPen(shown.colour, Marker::Dot, 1.3)});
    }
    figure.series.push_back({"start", {start}, markerPen(ink::plain, Marker::Dot), "start"});
    if (hasMinimiser)
        figure.series.push_back(
            {"minimiser", {project(minimum->point)}, markerPen(ink::plain, Marker::Star, 1.5), "minimum"});
    return box;
}

Figure lineFigure(const ViewInput& input) {
    const auto valueAt = [&input](double x) {
        double slope = 0;
        const double value = input.problem.valueAt({&x, 1}, {&slope, 1});
        return value < infinity ? value : notANumber;
    };
    Figure figure{.x = {"x", "x"}, .y = {input.problem.named("f"), "f"}};
    const Box box = addPaths(
        figure, input, [&](std::span<const double> point) { return Point{point[0], valueAt(point[0])}; });
    figure.x.range = box.x.padded(0.2);
    figure.y.range = box.y.padded(0.2);
    figure.series.insert(
        figure.series.begin(),
        {"f",
         sampledCurve(valueAt, input.zoom ? input.zoom->x : figure.x.range, false, profileTolerance),
         {ink::muted, Stroke::Solid, 0.6}});
    figure.handles.push_back({{input.problem.start()[0], valueAt(input.problem.start()[0])},
                              ink::plain,
                              "Drag the start point.",
                              [](Experiment& experiment, Point to) {
                                  experiment.objective.set("start", Vector{rounded(to.x, 4)});
                              }});
    return figure;
}

Figure planeFigure(const ViewInput& input, const TrajectoryOptions& options) {
    const auto plane = std::make_shared<Plane>(input, options.plane);
    Figure figure{.x = {plane->titles()[0], "x"}, .y = {plane->titles()[1], "y"}, .equalAxes = true};
    const Box paths =
        addPaths(figure, input, [&plane](std::span<const double> point) { return plane->project(point); });
    const double size = std::max(paths.x.width(), paths.y.width());
    const double margin = size > 0 ? 0.09 * size : 1;
    // The ends lie on a coarse grid. So they stay put while a slider moves, and the contours can be kept.
    const auto widened = [margin, cell = std::exp2(std::floor(std::log2(margin)))](Interval range) {
        return Interval{cell * std::floor((range.low - margin) / cell),
                        cell * std::ceil((range.high + margin) / cell)};
    };
    const Box box = input.zoom.value_or(Box{widened(paths.x), widened(paths.y)});
    figure.x.range = box.x;
    figure.y.range = box.y;
    if (input.problem.dimension() <= 1000) {
        figure.handles.push_back({plane->project(input.problem.start()), ink::plain, "Drag the start point.",
                                  [plane, start = input.problem.start()](Experiment& experiment, Point to) {
                                      experiment.objective.set(
                                          "start", plane->moved(start, {rounded(to.x, 4), rounded(to.y, 4)}));
                                  }});
    }
    const ProximalTerm* const term = input.problem.term();
    if (term != nullptr && term->constrains())
        figure.series.insert(figure.series.begin(), {"feasible set",
                                                     outlineOfSet(*term, *plane, box),
                                                     {.colour = ink::plain, .width = 0.6, .fill = 0.08},
                                                     "feasible set"});
    if (!options.contours)
        return figure;
    if (auto contours = contoursIn(input, *plane, equalAxesWindow(input, box))) {
        figure.series.insert(
            figure.series.begin(),
            {"contours", std::move(*contours), {.colour = ink::muted, .width = 0.4, .opacity = 0.7}});
        if (input.problem.dimension() > 2)
            figure.notes.push_back("The paths are projected; the contours are of " +
                                   std::string(term != nullptr && !term->isSet() ? "F" : "f") +
                                   " within this plane.");
    } else {
        figure.notes.emplace_back("This objective is too costly to draw contours of.");
    }
    return figure;
}

Figure trajectoryFigure(const ViewInput& input, const TrajectoryOptions& options) {
    if (const auto& ends = input.problem.traits().profileEnds)
        return profileFigure(input, *ends, options.relative);
    return input.problem.dimension() == 1 ? lineFigure(input) : planeFigure(input, options);
}

} // namespace

ViewKind trajectory() {
    return viewOf({"trajectory",
                   "Trajectory",
                   "Each run's path over the contours of f, up to the cursor. Drag the start point.",
                   {.traces = true, .cursor = true}},
                  trajectoryFigure);
}

} // namespace stepscope::views
