// The view "Roots": the paths that the roots z of the method's polynomial (core/analysis/limit.h) take in the
// complex plane as λ goes from 0 to L. A root outside the unit circle makes the error grow. The "reach" is
// L·a, and the "probe" is a value of μ = −λa that the user picks in the stability view.
#include "core/view/curves.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

/// The roots are followed in steps of these shares of the way, which adapt so that no root jumps.
constexpr double firstPathStep = 1e-3;
constexpr double leastPathStep = 1e-12;

struct RootsOptions {
    Moment at;

    static RootsOptions read(OptionReader& option) { return {readMoment(option, Moment::Limit)}; }
};

Path pathOf(const std::vector<Complex>& roots) {
    Path path;
    for (const Complex root : roots)
        path.push_back({root.real(), root.imag()});
    return path;
}

/// Follows each root as μ goes from 0 to −reach, with shorter steps where the roots move fast.
Path rootPaths(const Characteristic& characteristic, double reach) {
    std::vector<std::vector<Complex>> paths;
    for (const Complex root : polynomialAt(characteristic, 0).roots())
        paths.push_back({root});
    double step = firstPathStep;
    for (double done = 0; done < 1 && paths.front().size() < 5000;) {
        const double next = std::min(done + step, 1.0);
        std::vector<Complex> roots = polynomialAt(characteristic, -reach * next).roots();
        double jump = 0;
        for (std::size_t i = 0; i < paths.size(); ++i) {
            const Complex from = paths[i].back();
            const auto unmatched = std::span(roots).subspan(i);
            std::swap(roots[i], *std::ranges::min_element(
                                    unmatched, {}, [from](Complex root) { return std::abs(root - from); }));
            jump = std::fmax(jump, std::abs(roots[i] - from) / std::max(1.0, std::abs(from)));
        }
        if (jump > 0.02 && step > leastPathStep) {
            step /= 4;
            continue;
        }
        for (std::size_t i = 0; i < paths.size(); ++i)
            paths[i].push_back(roots[i]);
        done = next;
        step = std::min(2 * step, 0.01);
    }
    Path all;
    for (const auto& path : paths) {
        std::ranges::copy(pathOf(path), std::back_inserter(all));
        all.push_back(pathBreak);
    }
    return all;
}

Figure rootsFigure(const ViewInput& input, const RootsOptions& options) {
    input.requireOfSelected(Need::Rows);
    const ShownRun& shown = input.selected;
    Figure figure{
        .x = {"Re z, " + momentText(input, options.at), "re_z"}, .y = {"Im z", "im_z"}, .equalAxes = true};
    const auto characteristic = characteristicFor(input, shown, options.at, figure.notes);
    if (!characteristic)
        throw DoesNotApply(figure.notes.front());
    const double reach = input.smoothness() * shown.method().scale();
    const Complex probe = probeOf(input);
    const Polynomial atProbe = polynomialAt(*characteristic, probe);
    figure.series = {
        {.points = unitCircle(), .pen = {.colour = ink::muted, .width = 0.6, .fill = 0.08}},
        curveOf(shown.name + " for λ from 0 to L", rootPaths(*characteristic, reach), shown.colour),
        {"at L", pathOf(polynomialAt(*characteristic, -reach).roots()),
         markerPen(shown.colour, Marker::Dot, 1.3), "λ = L"},
        {"at the probe", pathOf(atProbe.roots()),
         markerPen(showsGrowth(shown, options.at, atProbe.rootModulus()) ? ink::alarm : ink::plain,
                   Marker::Plus, 1.6),
         "probe μ = " + complexText(probe) + ": modulus " + roundedText(atProbe.rootModulus())},
    };
    const Box box = figure.dataBounds();
    const auto around = [](const Interval& data) {
        return Interval{std::clamp(data.low, -3.0, -1.0), std::clamp(data.high, 1.0, 3.0)}.padded(0.06);
    };
    figure.x.range = around(box.x);
    figure.y.range = around(box.y);
    return figure;
}

} // namespace

ViewKind roots() {
    return viewOf(
        {"roots",
         "Roots",
         "The selected run's roots in the unit disc. Click in the stability region to move the probe.",
         {.traces = true, .cursor = true, .probe = true}},
        rootsFigure);
}

} // namespace stepscope::views
