// The view "Root modulus". Along an eigenvector of the Hessian with eigenvalue λ, the error goes like zⁿ for
// the roots z of the method's polynomial at μ = −λa (core/analysis/limit.h). The view draws the largest |z|
// against λ. For gradient descent that is |1 − λa|. Accelerated methods stay very near 1, so the "shortfall"
// 1 − |z| can be shown instead, on a logarithmic axis.
#include "core/view/curves.h"
#include "core/view/hessian.h"
#include "core/view/support.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

/// A logarithmic axis starts between these two shares of L.
constexpr double lowestLeftEnd = 1e-9;
constexpr double highestLeftEnd = 1e-3;
/// A modulus this near to 1 is 1, to rounding.
constexpr double leastShortfall = 1e-13;
/// How closely a curve is sampled, in the logarithm and on a plain axis. Both are below a pixel.
constexpr double logCurveTolerance = 4e-3;
constexpr double curveTolerance = 2e-4;
/// The axis of the shortfall shows at least two decades.
constexpr double highestFloor = 1e-2;

struct ModulusOptions {
    enum class Layout { Linear, Logarithmic, Paper };

    Moment at;
    Layout layout;
    bool shortfall; ///< Whether to show 1 − modulus, on a log axis.
    Vector steps;
    bool eigenvalues;

    static ModulusOptions read(OptionReader& option) {
        return {.at = readMoment(option, Moment::Cursor),
                .layout = option.choice<Layout>("x_scale", "x axis", "How the eigenvalues are laid out.",
                                                {{Layout::Linear, "linear", "λ, linear"},
                                                 {Layout::Logarithmic, "log", "λ, logarithmic"},
                                                 {Layout::Paper, "paper", "−λ/L, as in the paper"}}),
                .shortfall = option.choice<bool>(
                    "y_scale", "y axis", "A log scale of 1 − modulus tells curves near 1 apart.",
                    {{false, "linear", "Modulus"}, {true, "log", "1 − modulus, log"}}),
                .steps = option.numbers({.key = "steps",
                                         .label = "family of n",
                                         .help = "Draw these steps at once, such as 1, 5, 9, 13, 17.",
                                         .allowed = {0, mostIterations}}),
                .eigenvalues = option.flag("eigenvalues", "mark eigenvalues",
                                           "Dots at some of the Hessian's eigenvalues, always the largest; "
                                           "red crosses where the modulus is above 1.",
                                           true)};
    }
};

Interval eigenvalueRange(const Vector& eigenvalues, double smoothness, bool logarithmic) {
    if (!logarithmic)
        return {0, smoothness};
    const auto least = std::ranges::upper_bound(eigenvalues, 0.0);
    return {std::clamp(least == eigenvalues.end() ? 0 : *least / 2, smoothness * lowestLeftEnd,
                       smoothness * highestLeftEnd),
            smoothness};
}

class ModulusPlot {
public:
    ModulusPlot(const ViewInput& input, const ModulusOptions& options, const ShownSpectrum& spectrum)
        : input_(input), options_(options), eigenvalues_(significantEigenvalues(spectrum.values)) {
        // The paper's Figure 2 runs from −1 to 0.
        const bool relative = options.layout == ModulusOptions::Layout::Paper;
        const bool logarithmic = options.layout == ModulusOptions::Layout::Logarithmic;
        perUnit_ = relative ? -input.smoothness() : 1;
        // Where L is only the curvature at the start, a run can reach larger eigenvalues.
        const bool mayExceed = input.problem.traits().localSmoothness && !eigenvalues_.empty();
        const double top = std::max(input.smoothness(), mayExceed ? eigenvalues_.back() : 0);
        range_ = relative ? Interval{top / perUnit_, 0} : eigenvalueRange(eigenvalues_, top, logarithmic);
        figure_.x = {relative ? "−λ/L" : "eigenvalue λ", relative ? "minus_lambda_over_L" : "lambda",
                     range_.padded(0.02, logarithmic), logarithmic};
        figure_.y = {(options.shortfall ? "1 − modulus" : "root modulus") +
                         (options.steps.empty() ? " " + momentText(input, options.at) : ""),
                     options.shortfall ? "one_minus_modulus" : "modulus",
                     {},
                     options.shortfall};
        // An animation fixes the axes where they were, and the margin holds no eigenvalue.
        if (input.zoom && input.zoom->x != figure_.x.range && (!logarithmic || input.zoom->x.low > 0))
            range_ = input.zoom->x;
        if (!options.eigenvalues || !options.steps.empty())
            eigenvalues_.clear();
        else if (!eigenvalues_.empty())
            dotLegend_ = spectrumLegend(input, spectrum);
    }

    Figure build() && {
        for (const ShownRun& shown : input_.runs) {
            if (!options_.steps.empty()) {
                addFamily(shown);
            } else if (const auto characteristic =
                           characteristicFor(input_, shown, options_.at, figure_.notes)) {
                addCurve(shown, *characteristic, shown.name);
                addEigenvalues(shown, *characteristic);
                if (options_.at == Moment::Cursor && shown.n != input_.selected.n)
                    figure_.series.back().legend += " (n = " + countText(shown.n) + ")";
            }
        }
        if (figure_.series.empty())
            throw DoesNotApply(joined(figure_.notes, " "));
        if (options_.shortfall) {
            restOnFloor();
        } else {
            figure_.y.range = {-0.03, std::clamp(figure_.dataBounds().y.high * 1.06, 1.15, 3.0)};
            figure_.guides.push_back({false, 1, {ink::plain, Stroke::Dashed, 0.5}});
        }
        placeTags(figure_, tagged_);
        figure_.series.insert(figure_.series.end(), marks_.begin(), marks_.end());
        figure_.series.push_back({.pen = markerPen(ink::plain, Marker::Dot, 0.8), .legend = dotLegend_});
        return std::move(figure_);
    }

private:
    [[nodiscard]] double modulusAt(const ShownRun& shown, const Characteristic& characteristic,
                                   double x) const {
        return stepscope::rootModulus(characteristic, -x * perUnit_ * shown.method().scale());
    }
    [[nodiscard]] double heightOf(double modulus) const { return options_.shortfall ? 1 - modulus : modulus; }

    void addCurve(const ShownRun& shown, const Characteristic& characteristic, const std::string& name) {
        const auto height = [&](double x) { return heightOf(modulusAt(shown, characteristic, x)); };
        Path points =
            options_.shortfall
                ? sampledCurve([&](double x) { return std::log(std::max(height(x), leastShortfall)); },
                               range_, figure_.x.logarithmic, logCurveTolerance)
                : sampledCurve(height, range_, figure_.x.logarithmic,
                               curveTolerance * (input_.zoom ? std::min(input_.zoom->y.width(), 1.0) : 1));
        for (std::size_t i = 0; options_.shortfall && i < points.size(); ++i)
            points[i].y = height(points[i].x);
        if (const double inner = height(range_.at(perUnit_ < 0 ? 0.98 : 0.02, figure_.x.logarithmic));
            inner > leastShortfall)
            lowest_ = std::min(lowest_, inner);
        figure_.series.push_back(curveOf(name, std::move(points), shown.colour));
    }

    /// Draws one curve for each n in `options_.steps`. They share an entry in the legend, and each gets a tag
    /// with its n.
    void addFamily(const ShownRun& shown) {
        for (bool first = true; const double n : options_.steps) {
            const Characteristic characteristic =
                characteristicAround(input_, shown, static_cast<std::size_t>(n), figure_.notes);
            const std::string tag = "n = " + exactText(n);
            addCurve(shown, characteristic, shown.name + " " + tag);
            figure_.series.back().legend = first ? shown.name : "";
            figure_.series.back().sibling = !std::exchange(first, false);
            TaggedCurve& curve = tagged_.emplace_back(TaggedCurve{tag, shown.colour});
            for (const double x : range_.samples(61, figure_.x.logarithmic))
                curve.samples.push_back({x, heightOf(modulusAt(shown, characteristic, x))});
        }
    }

    /// Marks eigenvalues on the curve. It starts from the largest, which matters most, and skips those that
    /// are so close together that they would hide the curve.
    void addEigenvalues(const ShownRun& shown, const Characteristic& characteristic) {
        Series inside{shown.name + " at the eigenvalues", {}, markerPen(shown.colour, Marker::Dot, 0.8)};
        Series outside{inside.name, {}, markerPen(ink::alarm, Marker::Cross, 1.1)};
        double last = infinity;
        for (std::size_t i = eigenvalues_.size(); i-- > 0;) {
            const double x = eigenvalues_[i] / perUnit_;
            const double place = range_.fractionOf(x, figure_.x.logarithmic);
            if (!(std::abs(place - last) >= 0.05) || !(place > -0.02 && place < 1.02))
                continue;
            last = place;
            const double modulus = modulusAt(shown, characteristic, x);
            (showsGrowth(shown, options_.at, modulus) ? outside : inside)
                .points.push_back({x, heightOf(modulus)});
        }
        marks_.insert(marks_.end(), {inside, outside});
    }

    /// A log axis has no place for a modulus of 1 or more. The CSV keeps the true values.
    void restOnFloor() {
        Figure whole = figure_;
        whole.series.insert(whole.series.end(), marks_.begin(), marks_.end());
        figure_.numbers = [whole](const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
            whole.writeNumbers(sink, visible, task);
        };
        const double floor = std::min(lowest_ / 10, highestFloor);
        for (std::vector<Series>* const group : {&figure_.series, &marks_})
            for (Series& series : *group)
                for (Point& point : series.points)
                    point.y = std::max(point.y, floor);
        figure_.y.range = Interval{floor, 1}.padded(0.05, true);
        figure_.guides.push_back(
            {false, floor, {ink::muted, Stroke::Dotted, 0.6}, "floor: this near 1, or above it"});
    }

    const ViewInput& input_;
    const ModulusOptions& options_;
    Vector eigenvalues_;
    std::string dotLegend_;
    double perUnit_; ///< λ is x times this.
    Interval range_;
    double lowest_ = 1; ///< The least height of any curve near the small end of the spectrum.
    Figure figure_;
    std::vector<Series> marks_;
    std::vector<TaggedCurve> tagged_;
};

} // namespace

ViewKind rootModulus() {
    return viewOf<ModulusOptions>(
        {"root-modulus",
         "Root modulus",
         "The factor by which one step multiplies the error along each eigenvalue. Above 1 it grows.",
         {.traces = true, .cursor = true, .analysis = Need::Rows, .onlyPlace = true}},
        [](const ViewInput& input, const ModulusOptions& options) {
            return withSpectrum(input, [&](const ShownSpectrum& spectrum) {
                return ModulusPlot(input, options, spectrum).build();
            });
        });
}

} // namespace stepscope::views
