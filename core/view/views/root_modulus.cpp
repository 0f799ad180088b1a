#include "core/view/curves.h"
#include "core/view/hessian.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

struct ModulusOptions {
    enum class Layout { Linear, Logarithmic, Paper };

    Moment at;
    Layout layout;
    Vector steps;
    bool eigenvalues;

    static ModulusOptions read(OptionReader& option) {
        return {.at = readMoment(option, Moment::Cursor),
                .layout = option.choice<Layout>("x_scale", "x axis", "How the eigenvalues are laid out.",
                                                {{Layout::Linear, "linear", "λ, linear"},
                                                 {Layout::Logarithmic, "log", "λ, logarithmic"},
                                                 {Layout::Paper, "paper", "−λ/L, as in the paper"}}),
                .steps = option.numbers({.key = "steps",
                                         .label = "family of n",
                                         .help = "Draw these steps at once, such as 1, 5, 9, 13, 17.",
                                         .allowed = {0, mostIterations}}),
                .eigenvalues = option.flag(
                    "eigenvalues", "mark eigenvalues",
                    "Dots at the Hessian's eigenvalues; red crosses where the modulus is above 1.", true)};
    }
};

Interval eigenvalueRange(const Vector& eigenvalues, double smoothness, bool logarithmic) {
    if (!logarithmic)
        return {0, smoothness};
    const auto least = std::ranges::upper_bound(eigenvalues, 0.0);
    return {std::clamp(least == eigenvalues.end() ? 0 : *least / 2, smoothness * 1e-9, smoothness * 1e-3),
            smoothness};
}

Figure modulusFigure(const ViewInput& input, const ModulusOptions& options, const ShownSpectrum& spectrum) {
    // The paper's Figure 2 runs from −1 to 0.
    const bool relative = options.layout == ModulusOptions::Layout::Paper;
    const bool logarithmic = options.layout == ModulusOptions::Layout::Logarithmic;
    const double perUnit = relative ? -input.smoothness() : 1;
    Vector eigenvalues = options.eigenvalues ? significantEigenvalues(spectrum.values) : Vector();
    Interval range =
        relative ? Interval{-1, 0}
                 : eigenvalueRange(significantEigenvalues(spectrum.values), input.smoothness(), logarithmic);
    const Vector& family = options.steps;
    Figure figure{
        .x = {relative ? "−λ/L" : "eigenvalue λ", relative ? "minus_lambda_over_L" : "lambda",
              range.padded(0.02, logarithmic), logarithmic},
        .y = {family.empty() ? "root modulus " + momentText(input, options.at) : "root modulus", "modulus"}};
    if (input.zoom && (!logarithmic || input.zoom->x.low > 0))
        range = input.zoom->x;

    std::vector<Series> marks;
    const auto add = [&](const ShownRun& shown, const Characteristic& characteristic, const std::string& name,
                         int colour) {
        const auto modulus = [&](double x) {
            return stepscope::rootModulus(characteristic, -x * perUnit * shown.method().scale());
        };
        figure.series.push_back(
            curveOf(name,
                    sampledCurve(modulus, range, logarithmic,
                                 2e-4 * (input.zoom ? std::min(input.zoom->y.width(), 1.0) : 1)),
                    colour));
        Series inside{shown.name + " at the eigenvalues", {}, markerPen(colour, Marker::Dot)};
        Series outside{inside.name, {}, markerPen(ink::alarm, Marker::Cross, 1.2)};
        // From the top down, since the largest matters most, and no closer than dots can be told apart.
        double last = infinity;
        for (std::size_t i = eigenvalues.size(); i-- > 0 && family.empty();) {
            const double x = eigenvalues[i] / perUnit;
            const double place = range.fractionOf(x, logarithmic);
            if (!(std::abs(place - last) >= 0.012) || !(place > -0.02 && place < 1.02))
                continue;
            last = place;
            (modulus(x) > 1 + 1e-7 ? outside : inside).points.push_back({x, modulus(x)});
        }
        marks.insert(marks.end(), {inside, outside});
    };
    for (const ShownRun& shown : input.runs) {
        for (std::size_t i = 0; i < family.size(); ++i) {
            add(shown, characteristicAt(shown.method(), static_cast<std::size_t>(family[i])),
                shown.name + " n = " + exactText(family[i]),
                input.runs.size() == 1 ? static_cast<int>(i) : shown.colour);
            if (input.runs.size() > 1)
                figure.series.back().pen.opacity =
                    0.35 + 0.65 * static_cast<double>(i + 1) / static_cast<double>(family.size());
        }
        if (const auto characteristic =
                family.empty() ? characteristicFor(input, shown, options.at, figure.notes) : std::nullopt) {
            const bool ownStep = options.at == Moment::Cursor && shown.n != input.selected.n;
            add(shown, *characteristic, shown.name, shown.colour);
            if (ownStep)
                figure.series.back().legend += " (n = " + countText(shown.n) + ")";
        }
    }
    if (figure.series.empty())
        throw DoesNotApply(joined(figure.notes, " "));
    figure.y.range = {-0.03, std::clamp(figure.dataBounds().y.high * 1.06, 1.15, 3.0)};
    figure.guides.push_back({false, 1, {ink::plain, Stroke::Dashed, 0.5}});
    figure.series.insert(figure.series.end(), marks.begin(), marks.end());
    if (family.empty() && !eigenvalues.empty())
        figure.series.push_back(
            {.pen = markerPen(ink::plain, Marker::Dot), .legend = spectrumLegend(input, spectrum)});
    return figure;
}

} // namespace

ViewKind rootModulus() {
    return viewOf<ModulusOptions>(
        {"root-modulus",
         "Root modulus",
         "The factor by which one step multiplies the error along each eigenvalue. Above 1 it grows.",
         {.traces = true, .cursor = true, .analysis = Need::Rows}},
        [](const ViewInput& input, const ModulusOptions& options) {
            return withSpectrum(input, [&](const ShownSpectrum& spectrum) {
                return modulusFigure(input, options, spectrum);
            });
        });
}

} // namespace stepscope::views
