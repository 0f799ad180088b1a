#include "core/view/hessian.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

struct SpectrumOptions {
    bool error;
    bool logY;

    static SpectrumOptions read(OptionReader& option) {
        return {.error = option.choice<bool>(
                    "show", "show", "The error splits by eigenvalue only on a quadratic with a minimum.",
                    {{true, "error", "Error left"}, {false, "eigenvalues", "Eigenvalues"}}),
                .logY = option.logarithmic("y_scale", "y axis", true)};
    }
};

Figure eigenvalueFigure(const ViewInput& input, const SpectrumOptions& options,
                        const ShownSpectrum& spectrum) {
    const Vector significant = significantEigenvalues(spectrum.values);
    const bool logarithmic = options.logY && !significant.empty() && significant.front() > 0;
    const Vector& values = logarithmic ? significant : spectrum.values;
    if (values.empty())
        return {.obstacle = input.request.preview && spectrum.iteration == 0
                                ? "Finding the eigenvalues…"
                                : "The Hessian is not finite at this point."};
    Figure figure{.x = {spectrum.estimated ? "estimate, from the largest" : "index, from the largest",
                        "index",
                        {},
                        false,
                        true},
                  .y = {"eigenvalue λ", "lambda", {}, logarithmic}};
    Series dots{"eigenvalues",
                {},
                markerPen(input.selected.colour, Marker::Dot, values.size() > 200 ? 0.6 : 1),
                spectrumLegend(input, spectrum)};
    // Beyond what a plot can show, the dots join into a line.
    if (values.size() > 2000)
        dots.pen = {input.selected.colour};
    for (std::size_t i = 0; i < values.size(); ++i)
        dots.points.push_back({static_cast<double>(i + 1), values[values.size() - 1 - i]});
    figure.series.push_back(std::move(dots));
    if (const std::size_t omitted = input.problem.dimension() - values.size();
        omitted > 0 && !spectrum.estimated)
        figure.notes.push_back("Not shown: " + countText(omitted, "eigenvalue") + " at rounding level.");
    if (const double smoothness = input.problem.smoothness(input.task); smoothness > 0) {
        figure.guides.push_back({.at = smoothness, .legend = "L"});
        Interval range{values.front(), values.back()};
        range.include(smoothness);
        figure.y.range = range.padded(0.06, logarithmic);
    }
    fitAxes(figure);
    return figure;
}

Figure errorFigure(const ViewInput& input, const SpectrumOptions& options, const Minimum& minimum) {
    Figure figure{.x = {"eigenvalue λ", "lambda", {}, true},
                  .y = {"error along the eigenvector", "error", {}, options.logY}};
    const auto add = [&](const ErrorModes& modes, const std::string& name, Pen pen,
                         const std::string& legend) {
        pen.width = modes.sizes.size() > 100 ? 0.6 : 1;
        Series dots{name, {}, pen, legend};
        for (std::size_t i = 0; i < modes.sizes.size(); ++i)
            if (modes.eigenvalues[i] > 4e-15 * modes.eigenvalues.back())
                dots.points.push_back({modes.eigenvalues[i], modes.sizes[i]});
        figure.series.push_back(std::move(dots));
    };
    const auto start = input.problem.memo().get<ErrorModes>(
        "start", input.task, [&] { return errorModes(input, input.problem.start(), minimum.point); });
    add(*start, "start", markerPen(ink::muted, Marker::Ring), "start");
    const double largest = figure.dataBounds().y.high;
    for (const ShownRun& shown : input.runs) {
        static constexpr std::array markers{Marker::Dot, Marker::Cross, Marker::Triangle, Marker::Plus};
        if (const Snapshot* const snapshot = shown.run->trace().snapshotAt(shown.iteration))
            add(errorModes(input, snapshot->point, minimum.point), shown.name,
                markerPen(shown.colour, markers[shown.index % markers.size()]),
                shown.name + " at " + countText(snapshot->iteration));
    }
    if (start->estimated)
        figure.notes.emplace_back("Lanczos estimates: each dot gathers the error near its eigenvalue.");
    fitAxes(figure, largest > 0 ? largest * (figure.y.logarithmic ? 1e3 : 2) : infinity);
    if (figure.y.logarithmic)
        figure.y.range.low = std::max(figure.y.range.low, figure.y.range.high * 1e-30);
    return figure;
}

Figure spectrumFigure(const ViewInput& input, const SpectrumOptions& options) {
    if (input.problem.traits().quadratic && options.error)
        if (const auto& minimum = input.problem.minimum(input.task); minimum && !minimum->point.empty())
            return errorFigure(input, options, *minimum);
    return withSpectrum(input, [&](const ShownSpectrum& spectrum) {
        Figure figure = eigenvalueFigure(input, options, spectrum);
        if (input.request.interactive && options.error)
            figure.notes.emplace_back("Showing eigenvalues: only a convex quadratic's error splits by them.");
        return figure;
    });
}

} // namespace

ViewKind spectrum() {
    return viewOf({"spectrum",
                   "Spectrum",
                   "The Hessian's eigenvalues at the cursor and, on a quadratic, the error left along each.",
                   {.traces = true, .cursor = true}},
                  spectrumFigure);
}

} // namespace stepscope::views
