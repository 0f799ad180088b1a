// The view "Stability region": for each run, the set of complex μ at which the error dies away
// (core/analysis/stability_region.h). Each eigenvalue λ of the Hessian is marked at μ = −λa, so the user sees
// whether the step a keeps them all inside. The "probe" is a μ that the user places by a click, to see its
// roots.
#include "core/analysis/row_group.h"
#include "core/analysis/stability_region.h"
#include "core/experiment/edits.h"
#include "core/view/hessian.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

struct RegionOptions {
    Moment at;
    bool fitSelected;
    bool eigenvalues;

    static RegionOptions read(OptionReader& option) {
        return {.at = readMoment(option, Moment::Limit),
                .fitSelected =
                    option.choice<bool>("fit", "fit to", "Which regions the axes are fitted to.",
                                        {{false, "all", "All runs"}, {true, "selected", "The selected run"}}),
                .eigenvalues = option.flag("eigenvalues", "mark eigenvalues",
                                           "Dots at μ = −λa; red crosses outside the region.", true)};
    }
};

struct Shape {
    const ShownRun* shown;
    Characteristic characteristic;
    std::string key; ///< Equal for equal characteristics.
};

Box boundsOf(const RegionOptions& options, const std::vector<Shape>& shapes, double topEigenvalue) {
    const bool onlySelected = options.fitSelected && std::ranges::any_of(shapes, [](const Shape& shape) {
                                  return shape.shown->selected;
                              });
    Box box;
    for (const auto& [shown, characteristic, key] : shapes) {
        if (onlySelected && !shown->selected)
            continue;
        const Box own = regionBounds(characteristic);
        const double size = std::max(own.x.width(), own.y.width());
        // Room to the left, so that the axes hold still while the top eigenvalue crosses the boundary.
        const double mu = -topEigenvalue * shown->method().scale();
        box.include(
            {std::min(own.x.low - 0.1 * size, size > 0 ? std::max(1.05 * mu, own.x.low - 2 * size) : mu),
             own.y.low});
        box.include({own.x.high, own.y.high});
    }
    const double margin = 0.06 * std::max({box.x.width(), box.y.width(), leastDivisor});
    return {{box.x.low - margin, box.x.high + margin}, {box.y.low - margin, box.y.high + margin}};
}

/// Draws one region. Returns a copy of its boundary without a name, which the caller can draw on top.
Series addRegion(Figure& figure, const ViewInput& input, const Shape& shape, const Box& window) {
    const ShownRun& shown = *shape.shown;
    const double detail = input.request.interactive ? 1.2 : 1.8;
    const int width = static_cast<int>(detail * input.request.width);
    const int height = static_cast<int>(detail * input.request.height);
    // For most methods the region does not depend on a, so the cached one is reused while that slider moves.
    const std::string key = shape.key + valueText(Vector{window.x.low, window.x.high, window.y.low,
                                                         window.y.high, 1.0 * width, 1.0 * height});
    Region region = *analysisCache().get<Region>(
        key, input.task, [&] { return regionIn(shape.characteristic, window, width, height, input.task); },
        16);
    const double left = realIntervalLeft(shape.characteristic);
    Series boundary = curveOf(shown.name, std::move(region.boundary), shown.colour);
    if (region.inside.empty() && left < 0 && !isStableAt(shape.characteristic, std::max(left, -2.0) / 2))
        boundary.legend += " (marginal segment only)";
    else if (region.inside.empty() && left == 0)
        boundary.legend += " (no stable interval)";
    // A dot that leaves this region must not land in the shade of another.
    if (shown.selected || input.runs.size() == 1)
        figure.series.insert(figure.series.begin(),
                             {.points = std::move(region.inside),
                              .pen = {.colour = shown.colour, .stroke = Stroke::None, .fill = 0.26}});
    figure.series.push_back(
        {shown.name + " locus outside", std::move(region.loops), {shown.colour, Stroke::Dotted, 0.6}});
    figure.series.push_back(boundary);
    return {.points = std::move(boundary.points), .pen = boundary.pen};
}

void addEigenvalues(Figure& figure, const Shape& shape, Moment moment, const Vector& eigenvalues,
                    double spacing) {
    const ShownRun& shown = *shape.shown;
    Series inside{
        shown.name + " eigenvalues", {}, markerPen(shown.colour, Marker::Dot, shown.selected ? 1.15 : 0.8)};
    // The dots of another run have nothing to do with the shaded region.
    inside.pen.opacity = shown.selected ? 1 : 0.35;
    Series outside{inside.name, {}, markerPen(ink::alarm, Marker::Cross, shown.selected ? 1.4 : 1)};
    double last = -infinity;
    for (std::size_t i = eigenvalues.size(); i-- > 0;) {
        const double mu = -eigenvalues[i] * shown.method().scale();
        if (mu - last < spacing)
            continue;
        last = mu;
        const double modulus = stepscope::rootModulus(shape.characteristic, mu);
        (showsGrowth(shown, moment, modulus) ? outside : inside).points.push_back({mu, 0});
    }
    figure.series.insert(figure.series.end(), {inside, outside});
}

void addHandles(Figure& figure, const ViewInput& input, const Shape& shape, double topEigenvalue) {
    const ShownRun& shown = *shape.shown;
    figure.pick = [](Experiment& experiment, Point to) {
        experiment.view.set("probe", Vector{rounded(to.x, 4), rounded(to.y, 4)});
    };
    if (const auto probe = input.navigation.probe) {
        const Point at{probe->real(), probe->imag()};
        figure.series.push_back(
            {"probe",
             {at},
             markerPen(ink::plain, Marker::Plus, 1.2),
             "probe: modulus " + roundedText(stepscope::rootModulus(shape.characteristic, *probe))});
        figure.handles.push_back(
            {at, ink::plain, "Drag the probe μ = " + complexText(*probe) + ". The Roots view follows it.",
             figure.pick});
    }
    const Settings& settings = shown.plan->settings();
    if (const double left = realIntervalLeft(shape.characteristic); settings.has("phi") && left > -infinity) {
        // In the family in r and φ, the region ends at μ = −4/(2φ − r − 2). The handle solves that for φ.
        figure.handles.push_back(
            {{left, 0},
             shown.colour,
             "Drag the end of the region to set φ.",
             [id = shown.id, r = settings.number("r")](Experiment& experiment, Point to) {
                 if (to.x < 0)
                     setRunNumber(experiment, id, "phi",
                                  rounded(std::max((r + 2 - 4 / to.x) / 2, r + 2.01), 4));
             }});
    }
    if (topEigenvalue > 0 && scalesWithStep(shown.method())) {
        figure.handles.push_back({{-topEigenvalue * shown.method().scale(), 0},
                                  shown.colour,
                                  "Drag the top eigenvalue to set a.",
                                  [id = shown.id, topEigenvalue](Experiment& experiment, Point to) {
                                      if (to.x < 0)
                                          setRunNumber(experiment, id, "a",
                                                       rounded(-to.x / topEigenvalue, 4));
                                  }});
    }
}

Figure regionFigure(const ViewInput& input, const RegionOptions& options, const ShownSpectrum& spectrum) {
    Figure figure{
        .x = {"Re μ, " + momentText(input, options.at), "re_mu"}, .y = {"Im μ", "im_mu"}, .equalAxes = true};
    std::vector<Shape> shapes;
    for (const ShownRun& shown : input.runs)
        if (const auto characteristic = characteristicFor(input, shown, options.at, figure.notes))
            shapes.push_back({&shown, *characteristic,
                              shown.plan->rowsKey() +
                                  (options.at == Moment::Cursor
                                       ? "@" + std::to_string(groupAround(shown.method(), shown.n).first)
                                       : "")});
    if (shapes.empty())
        throw DoesNotApply(joined(figure.notes, " "));
    if (shapes.back().shown->selected && !scalesWithStep(input.selected.method()))
        figure.notes.push_back("The region of " + input.selected.name + " changes with a.");

    const Vector eigenvalues = options.eigenvalues ? significantEigenvalues(spectrum.values) : Vector();
    const double top = eigenvalues.empty() ? 0 : eigenvalues.back();
    const Box box = input.zoom.value_or(boundsOf(options, shapes, top));
    figure.x.range = box.x;
    figure.y.range = box.y;
    const Box window = equalAxesWindow(input, box);
    figure.guides = {{true, 0, {ink::muted, Stroke::Solid, 0.4}},
                     {false, 0, {ink::muted, Stroke::Solid, 0.4}}};
    Series onTop;
    for (const Shape& shape : shapes) {
        input.task.throwIfCancelled();
        Series boundary = addRegion(figure, input, shape, window);
        if (shape.shown->selected)
            onTop = std::move(boundary);
    }
    // Runs of one method share a boundary, which should then have the selected one's colour.
    if (input.request.interactive && !shapes.back().shown->selected)
        figure.series.push_back(std::move(onTop));
    std::ranges::sort(
        shapes, {}, [](const Shape& shape) { return std::pair(shape.shown->selected, shape.shown->index); });
    for (const Shape& shape : shapes)
        addEigenvalues(figure, shape, options.at, eigenvalues, window.x.width() / 150);
    if (!eigenvalues.empty())
        figure.series.push_back({.pen = markerPen(ink::plain, Marker::Dot),
                                 .legend = spectrum.estimated ? "μ = −λa (Lanczos estimates)" : "μ = −λa"});
    if (shapes.back().shown->selected)
        addHandles(figure, input, shapes.back(), top);
    return figure;
}

} // namespace

ViewKind stability() {
    return viewOf<RegionOptions>(
        {"stability",
         "Stability region",
         "The μ = −λa for which the error dies away. Drag the ringed marker, or click to probe a μ.",
         {.traces = true, .cursor = true, .probe = true, .analysis = Need::Rows, .onlyPlace = true}},
        [](const ViewInput& input, const RegionOptions& options) {
            return withSpectrum(
                input, [&](const ShownSpectrum& spectrum) { return regionFigure(input, options, spectrum); });
        });
}

} // namespace stepscope::views
