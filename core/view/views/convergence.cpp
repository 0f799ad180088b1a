// The view "Convergence": f − f*, or another quantity, along each run. Over the measured curves it draws what
// theory predicts, where that applies: the Lyapunov bound, the expected gap under noise, the exact gradient
// flow, and the slopes 1/n and 1/n².
#include "core/base/parallel.h"
#include "core/experiment/effort.h"
#include "core/experiment/followers.h"
#include "core/experiment/worst_function.h"
#include "core/method/flow/flow.h"
#include "core/objective/term.h"
#include "core/solver/sampling.h"
#include "core/view/reference_curves.h"
#include "core/view/run_curves.h"
#include "core/view/support.h"
#include "core/view/value_axis.h"

#include <algorithm>
#include <utility>

namespace stepscope::views {
namespace {

/// The exact gradient flow is drawn from this share of the last time onwards.
constexpr double earliestTime = 1e-9;

struct ConvergenceOptions {
    Quantity y;
    Clock x;
    bool logY;
    bool logX;
    bool restarts;
    bool bound;
    bool slopes;
    bool flow;

    static ConvergenceOptions read(OptionReader& option) {
        return {.y = option.choice<Quantity>("y", "show",
                                             "The quantity to plot. Without a known f*, f itself is shown.",
                                             {{Quantity::Gap, "gap", "f − f*"},
                                              {Quantity::Value, "f", "f"},
                                              {Quantity::Gradient, "gradient", "‖∇f‖"},
                                              {Quantity::Count, "support", "Non-zeros or active bounds"}}),
                .x = option.choice<Clock>(
                    "x", "against",
                    "Flow time is the sum of the steps h. Seconds are on the wall "
                    "clock. An epoch is one pass over the data. Evaluations count every value, gradient and "
                    "Hessian product. A pass of a rule may take several gradients.",
                    {{Clock::Iteration, "iteration", "Iteration"},
                     {Clock::Time, "time", "Flow time"},
                     {Clock::Seconds, "seconds", "Seconds"},
                     {Clock::Epoch, "epoch", "Epochs"},
                     {Clock::Evaluations, "evaluations", "Evaluations"},
                     {Clock::Pass, "pass", "Passes of a rule"}}),
                .logY = option.logarithmic("y_scale", "y axis", true),
                .logX = option.logarithmic("x_scale", "x axis", false),
                .restarts = option.flag("restarts", "restart marks", "A ring wherever a run restarts.", true),
                .bound = option.flag("bound", "proved bound",
                                     "The bound of the selected run's theorem, and that of the paper's "
                                     "certificate for the others.",
                                     true),
                .slopes = option.flag("slopes", "1/n and 1/n² guides",
                                      "Slopes to read the rate by, when both axes are logarithmic.", true),
                .flow = option.flag("flow", "exact gradient flow",
                                    "On a quadratic and against flow time, the solution of x′ = −∇f. A run "
                                    "with momentum need not stay near it.",
                                    true)};
    }
};

/// The mean of many draws is smooth, and a band needs no more points than this.
constexpr int bandColumns = 300;

/// The iterations at which the bound is evaluated: about one for each pixel, on a linear or a logarithmic
/// axis. With fewer, the straight lines between them would visibly leave the true curve.
std::vector<std::size_t> iterationsToBound(std::size_t last) {
    std::vector<std::size_t> iterations = spreadIntegers(0, last, 1001);
    for (std::size_t i = 1; i < 1000 && last > 1000; ++i)
        iterations.push_back(last * i / 1000);
    std::ranges::sort(iterations);
    iterations.erase(std::unique(iterations.begin(), iterations.end()), iterations.end());
    return iterations;
}

class Convergence {
public:
    /// `found` is the selected run's theorem, or null.
    Convergence(const ViewInput& input, const ConvergenceOptions& options, theorem::TheoremPointer found)
        : input_(input), options_(options), theorem_(std::move(found)), quantity_(options.y) {}

    Figure build() {
        if (std::ranges::all_of(input_.runs, [](const ShownRun& shown) { return shown.run->leftOut(); }))
            throw DoesNotApply("No run can be shown: " + input_.runs.front().run->whyLeftOut() + ".");
        chooseYAxis();
        for (const ShownRun& shown : input_.runs)
            curves_.emplace_back(shown, options_.x, quantity_, input_.problem, tickOf(shown),
                                 secondsOf(shown));
        chooseXAxis();
        addCurves();
        floor_ = fitValueAxis(figure_, curves_, quantity_, offset_);
        addBands();
        addTheory();
        for (std::size_t i = 0; i < input_.runs.size(); ++i)
            addMarks(input_.runs[i], curves_[i], Path(figure_.series[i].points));
        figure_.numbers = numbersOfCurves(figure_, input_.runs, curves_, offset_);
        if (options_.x == Clock::Iteration) {
            figure_.pick = [last = static_cast<double>(input_.request.study.options().iterations)](
                               Experiment& experiment, Point at) {
                experiment.view.set("cursor", std::clamp(std::round(at.x), 0.0, last));
            };
        }
        return std::move(figure_);
    }

private:
    /// Null while any run goes on, since the runs would then disturb each other's times.
    std::shared_ptr<const Vector> secondsOf(const ShownRun& shown) {
        const std::vector<RecordPointer>& runs = input_.request.study.runs;
        if (options_.x != Clock::Seconds || runs.size() == 1 || shown.rows.size == 0)
            return nullptr;
        if (std::ranges::all_of(runs, [](const RecordPointer& run) {
                return run->status().phase == RunRecord::Phase::Ended &&
                       run->status().ending != Ending::Cancelled;
            }))
            return secondsAlone(*shown.run, input_.problem, shown.rows.size, input_.task);
        if (&shown == &input_.runs.front())
            figure_.notes.emplace_back(
                "The runs share the processor. Each is timed alone once all have finished.");
        return nullptr;
    }

    /// A method whose own flow is shown goes by that flow's clock, and not by the sum of its steps.
    std::optional<double> tickOf(const ShownRun& shown) {
        for (const ShownRun& other : input_.runs) {
            if (options_.x != Clock::Time || other.run->leftOut() ||
                leaderOf(input_.request.study.experiment, other.index) != shown.index)
                continue;
            const double tick = other.plan->settings().number(flows::followedStep);
            figure_.notes.push_back(shown.name +
                                    " is on the clock of its flow: an iteration takes the time " +
                                    roundedText(tick, 3) + ".");
            return tick;
        }
        return std::nullopt;
    }

    void chooseYAxis() {
        const ProximalTerm* const term = input_.problem.term();
        if (quantity_ == Quantity::Count) {
            if (term == nullptr || term->counted().empty())
                throw DoesNotApply("Non-zeros or active bounds are counted only when the objective has a "
                                   "lasso, box or simplex term.");
            figure_.y = {term->counted(), "count", {}, false, true};
            return;
        }
        // The window does not wait for a slow estimate: it shows f until that arrives.
        const auto* known = input_.problem.minimumIfKnown();
        if (quantity_ == Quantity::Gap)
            known = input_.request.interactive ? input_.problem.minimumIfAtHand(input_.task)
                                               : &input_.problem.minimum(input_.task);
        if (known != nullptr)
            minimum_ = known->has_value() ? &known->value() : nullptr;
        if (quantity_ == Quantity::Gap && minimum_ == nullptr) {
            quantity_ = Quantity::Value;
            figure_.notes.push_back(input_.problem.named("Showing f itself: ") +
                                    (known == nullptr ? input_.problem.named("f* is still being estimated")
                                                      : input_.problem.whyNoMinimum(input_.task)) +
                                    ".");
        }
        const std::string gradient = term != nullptr ? "‖gradient mapping‖" : "‖∇f‖";
        figure_.y = {quantity_ == Quantity::Value ? input_.problem.named("f") : gradient,
                     quantity_ == Quantity::Value ? "f" : "gradient_norm",
                     {},
                     options_.logY};
        if (quantity_ != Quantity::Gap)
            return;
        offset_ = minimum_->value;
        figure_.y.title = input_.problem.named(minimum_->estimated ? "f − f* (f* estimated)" : "f − f*");
        figure_.y.column = "gap";
    }

    void chooseXAxis() {
        const bool counts = options_.x == Clock::Iteration;
        const bool whole = counts || options_.x >= Clock::Evaluations;
        const std::string column =
            std::array{
                "iteration", "time", "seconds", "epoch", "evaluations", "pass"}[static_cast<std::size_t>(
                options_.x)];
        figure_.x = {options_.x == Clock::Time ? "flow time" : column, column, {}, options_.logX, whole};
        if (options_.x == Clock::Evaluations)
            figure_.x.title = "evaluations of f and its derivatives";
        for (std::size_t i = 0; i < curves_.size(); ++i) {
            const ShownRun& shown = input_.runs[i];
            const LongSeries series = curves_[i].series();
            if (counts && shown.status.phase != RunRecord::Phase::Ended)
                figure_.x.range.include(static_cast<double>(shown.run->options().iterations));
            if (series.size > 1)
                figure_.x.range.include(series.xAt(series.size - 1));
            if (series.size > 1 && series.xAt(1) > 0)
                figure_.x.range.include(series.xAt(1));
        }
        if (!figure_.x.logarithmic || counts)
            figure_.x.range.include(figure_.x.logarithmic ? 1 : 0);
        figure_.x.range = figure_.x.range.padded(0, figure_.x.logarithmic);
        if (input_.zoom && (!figure_.x.logarithmic || input_.zoom->x.low > 0))
            figure_.x.range = input_.zoom->x;
    }

    void addCurves() {
        figure_.series.resize(input_.runs.size());
        parallelFor(input_.runs.size(), [this](std::size_t i) {
            const ShownRun& shown = input_.runs[i];
            Series& curve = figure_.series[i];
            curve = curveOf(
                shown.name,
                thinned(curves_[i].series(), figure_.x.range, figure_.x.logarithmic, input_.request.width),
                shown.colour);
            for (Point& point : curve.points)
                point.y -= offset_;
            curve.legend += legendRemark(shown);
        });
        for (const ShownRun& shown : input_.runs)
            if (shown.run->leftOut())
                figure_.notes.push_back(shown.name + " is left out: " + shown.run->whyLeftOut() + ".");
        for (const ShownRun& shown : input_.runs) {
            const std::string batch = largeBatchNotice(
                samplingFrom(shown.run->settings(), samplingFrom(input_.request.study.experiment.study)),
                input_.problem.objective());
            if (!batch.empty() && std::ranges::count(figure_.notes, batch) == 0)
                figure_.notes.push_back(batch);
        }
    }

    void addBands() {
        std::size_t draws = 0;
        for (std::size_t i = 0; i < curves_.size(); ++i) {
            if (curves_[i].band(0).size == 0)
                continue;
            Series band{.pen = {.colour = input_.runs[i].colour, .stroke = Stroke::None, .fill = 0.2}};
            for (const std::size_t side : {0U, 1U}) {
                std::ranges::reverse(band.points);
                for (const Point& point :
                     thinned(curves_[i].band(side), figure_.x.range, figure_.x.logarithmic, bandColumns))
                    if (!figure_.x.logarithmic || point.x > 0)
                        band.points.push_back({point.x, floor_.heightOf(point.y - offset_)});
            }
            figure_.series.push_back(std::move(band));
            draws = std::max(draws, input_.runs[i].rows.means->draws);
        }
        if (draws > 0)
            figure_.series.push_back({.pen = {.colour = ink::plain, .stroke = Stroke::None, .fill = 0.2},
                                      .legend = "10–90 % of " + countText(draws, "draw")});
    }

    void addExpectations() {
        bool explained = false;
        for (std::size_t i = 0; i < curves_.size() && minimum_ != nullptr && quantity_ <= Quantity::Value;
             ++i) {
            const ShownRun& shown = input_.runs[i];
            const auto gaps = expectedGaps(input_, shown, *minimum_);
            if (!gaps || shown.rows.size < 2 || curves_[i].series().size != shown.rows.size)
                continue;
            LongSeries series = curves_[i].series();
            series.y = gaps->data();
            Series expected{.name = shown.name + " expected",
                            .points =
                                thinned(series, figure_.x.range, figure_.x.logarithmic, input_.request.width),
                            .pen = {shown.colour, Stroke::Dotted, 0.9}};
            for (Point& point : expected.points)
                point.y += minimum_->value - offset_;
            figure_.series.push_back(std::move(expected));
            if (!std::exchange(explained, true))
                figure_.series.push_back(
                    {.pen = {ink::plain, Stroke::Dotted, 0.9}, .legend = "exact expectation"});
        }
    }

    void addTheory() {
        addExpectations();
        const bool smooth = input_.problem.term() == nullptr;
        for (std::size_t run = 0; run < curves_.size() && quantity_ == Quantity::Gap; ++run) {
            const ShownRun& shown = input_.runs[run];
            if (!options_.bound || shown.rows.size < 2 || shown.run->options().sampling.noisy() ||
                curves_[run].series().size != shown.rows.size)
                continue;
            const LongSeries series = curves_[run].series();
            const auto iterations = iterationsToBound(shown.rows.size - 1);
            auto bounds = shown.selected && theorem_
                              ? boundOfTheorem(input_, shown, *theorem_, *minimum_, iterations)
                              : std::nullopt;
            const bool ofBest = bounds && theorem_->measure == theorem::Measure::BestGap;
            bounds = bounds ? bounds : certifiedBound(input_, shown, *minimum_, iterations);
            if (!bounds)
                continue;
            Series bound{.name = shown.name + " bound",
                         .pen = {shown.colour, Stroke::Dotted, 0.7},
                         .legend = shown.name + (ofBest ? " bound on the best so far" : " bound")};
            for (std::size_t i = 0; i < iterations.size(); ++i)
                if ((*bounds)[i] < infinity)
                    bound.points.push_back({series.xAt(iterations[i]), (*bounds)[i]});
            figure_.series.push_back(std::move(bound));
        }
        const bool hasMinimiser = smooth && minimum_ != nullptr && !minimum_->point.empty();
        if (options_.flow && std::ranges::none_of(input_.runs, &ShownRun::isFlow) &&
            options_.x == Clock::Time && input_.problem.traits().quadratic && hasMinimiser) {
            // Evenly in the logarithm, to follow the quick fall at the start.
            const Interval times{std::max(figure_.x.range.low, figure_.x.range.high * earliestTime),
                                 figure_.x.range.high};
            Series flow = exactFlow(input_, *minimum_, times.high > 0 ? times.samples(400, true) : Vector(),
                                    quantity_ == Quantity::Gradient);
            for (Point& point : flow.points)
                point.y += quantity_ == Quantity::Value ? minimum_->value : 0;
            figure_.series.push_back(std::move(flow));
        }
        const Trace::Rows& rows = input_.runs.front().rows;
        if (options_.slopes && options_.x == Clock::Iteration && figure_.x.logarithmic &&
            figure_.y.logarithmic && rows.size > 0)
            std::ranges::move(slopeGuides({1, curves_.front().series().y[0] - offset_}, figure_.x.range),
                              std::back_inserter(figure_.series));
    }

    void addMarks(const ShownRun& shown, const RunCurve& recorded, const Path& curve) {
        const LongSeries series = recorded.series();
        const auto pointAt = [&](std::size_t i) {
            return Point{series.xAt(i), floor_.heightOf(series.y[i] - offset_)};
        };
        const bool marksRestarts =
            (shown.plan->restart() != Restart::None || restartPeriodOf(shown.method()) > 0) &&
            options_.restarts && shown.rows.means == nullptr;
        Series restarts{.pen = markerPen(shown.colour, Marker::Ring, 0.9)};
        for (std::size_t i = series.indexOf(figure_.x.range.low); marksRestarts && i < series.size; ++i) {
            if (!shown.rows.restarted(recorded.iterationAt(i)) ||
                (figure_.x.logarithmic && series.xAt(i) <= 0))
                continue;
            // At rounding level f rises and falls at random, and those restarts would only blot the floor.
            if (std::abs(series.y[i] - offset_) >= 64 * epsilon * std::abs(offset_))
                restarts.points.push_back(pointAt(i));
            // Marks closer than their own width would only blot the curve.
            const double next = figure_.x.range.fractionOf(series.xAt(i), figure_.x.logarithmic) + 1.0 / 80;
            if (next > 1.1)
                break;
            i = std::max(i + 1, series.indexOf(figure_.x.range.at(next, figure_.x.logarithmic))) - 1;
        }
        if (!restarts.points.empty() && !std::exchange(explainedRestarts_, true))
            figure_.series.push_back({.pen = markerPen(ink::plain, Marker::Ring, 0.9), .legend = "restart"});
        figure_.series.push_back(std::move(restarts));
        if (shown.status.ending == Ending::Diverged && !curve.empty() &&
            curve.back().y <= figure_.y.range.high)
            figure_.series.push_back(
                {.points = {curve.back()}, .pen = markerPen(shown.colour, Marker::Cross, 1.3)});
        if (!input_.request.showsCursor() || input_.cursorAtEnd || series.size == 0)
            return;
        figure_.series.push_back({.points = {pointAt(recorded.placeOf(shown.iteration))},
                                  .pen = markerPen(shown.colour, Marker::Dot, 1.3)});
        if (shown.selected && options_.x == Clock::Iteration)
            addCursorGuide(figure_, input_, *input_.navigation.cursor);
    }

    const ViewInput& input_;
    const ConvergenceOptions& options_;
    theorem::TheoremPointer theorem_;
    Quantity quantity_;
    double offset_ = 0; ///< Subtracted from each y. It is f* when the gap is shown.
    std::vector<RunCurve> curves_;
    const Minimum* minimum_ = nullptr;
    Figure figure_;
    ZeroFloor floor_;
    bool explainedRestarts_ = false;
};

/// A bound that takes a search comes after the curves, so that they need not wait for it.
Figure convergenceFigure(const ViewInput& input, const ConvergenceOptions& options) {
    const auto figureWith = [&](const Capability<theorem::TheoremPointer>& found) {
        return Convergence(input, options, found ? *found : nullptr).build();
    };
    const ShownRun& shown = input.selected;
    const RunAnalyses analyses = shown.analyses(input.task);
    if (!options.bound || options.y != Quantity::Gap || shown.run->options().sampling.noisy() ||
        !analyses.linear() ||
        (input.request.interactive && input.problem.minimumIfAtHand(input.task) == nullptr))
        return figureWith(Lack());
    // Under a term, a bound on the distance gives none on the gap.
    const double convexity = shown.plan->underTerm() ? 0 : convexityOf(input.problem, input.task);
    const double smoothness = input.problem.trustedSmoothness(input.task);
    if (const auto found = analyses.quickTheorem(smoothness, convexity))
        return figureWith(*found);
    if (input.request.preview) {
        Figure plain = figureWith(Lack());
        if (!std::ranges::all_of(
                input.runs, [](const ShownRun& any) { return any.status.phase == RunRecord::Phase::Ended; }))
            return plain;
        input.request.preview(plain);
        // Most methods without a proof would start a long search for a counterexample.
        if (analyses.convergence(smoothness, {convexity, ConvergenceSpec::Effort::AnyProof})->answer !=
            Converges::Yes)
            return plain;
    }
    return figureWith(analyses.theorem(smoothness, convexity));
}

} // namespace

ViewKind convergence() {
    return viewOf<ConvergenceOptions>({"convergence",
                                       "Convergence",
                                       "How fast each run gets down. Click to place the iteration cursor.",
                                       {.traces = true, .cursor = true}},
                                      convergenceFigure);
}

} // namespace stepscope::views
