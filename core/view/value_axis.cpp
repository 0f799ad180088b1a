#include "core/view/value_axis.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// How far above its start a curve may push the top of a log axis.
constexpr double headroom = 1e3;
/// The bottom of a log axis is at least this share of its top.
constexpr double mostDecades = 1e-40;
/// A run that falls by this factor in one iteration has landed on the minimiser. What is left would take up
/// most of the axis, so the curve leaves the plot instead.
constexpr double suddenFall = 1e-24;
/// Rounding in a long sum, or a search for f* that stops early, can put f below f* by this share of their
/// size.
constexpr double roundingOfGap = 1e-12;

/// The least positive value of one run before it lands on the minimiser. Nothing if it does not land. A run
/// that leaves the minimiser again goes on counting.
std::optional<double> lowBeforeLanding(const Path& points) {
    Interval others;
    std::optional<double> landed;
    for (std::size_t k = 0; k < points.size(); ++k) {
        const double value = points[k].y;
        if (k > 0 && value > 0 && value < suddenFall * points[k - 1].y)
            landed = value;
        else if (value > landed.value_or(0) / std::sqrt(suddenFall))
            others.include(value);
    }
    return landed && !others.empty() ? std::optional(others.low) : std::nullopt;
}

/// The values of one run.
struct RunExtent {
    Interval all;
    Interval positive;
    std::optional<double> beforeLanding;

    RunExtent(const Path& points, const RunCurve& curve) {
        for (const Point& point : points) {
            all.include(point.y);
            if (point.y > 0)
                positive.include(point.y);
        }
        // Between the points of a thinned curve lie many iterations.
        if (points.size() + 1 >= curve.series().size)
            beforeLanding = lowBeforeLanding(points);
    }
};

void includeBoth(Interval& whole, const Interval& part) {
    whole.include(part.low);
    whole.include(part.high);
}

/// `start` is the highest of the runs' first values.
std::string floorLegend(double lowest, double start, double offset) {
    if (lowest < -roundingOfGap * (std::abs(offset) + std::abs(start)))
        return "floor: at or below f*, down to " + roundedText(lowest, 2);
    return offset != 0 || lowest < 0 ? "floor: zero to rounding" : "floor: exactly zero";
}

} // namespace

ZeroFloor fitValueAxis(Figure& figure, const std::vector<RunCurve>& curves, Quantity quantity,
                       double offset) {
    std::vector<RunExtent> runs;
    Interval all;
    Interval positive;
    Interval starts;
    for (std::size_t i = 0; i < curves.size(); ++i) {
        const RunExtent& run = runs.emplace_back(figure.series[i].points, curves[i]);
        includeBoth(all, run.all);
        includeBoth(positive, run.positive);
        if (curves[i].series().size > 0)
            starts.include(curves[i].series().y[0] - offset);
    }
    if (all.empty())
        return {};
    // Room for the bands, where they end.
    Interval bandEnds;
    for (const RunCurve& curve : curves)
        if (const LongSeries low = curve.band(0); low.size > 0 && low.y[low.size - 1] > offset)
            bandEnds.include(low.y[low.size - 1] - offset);
    if (figure.y.logarithmic && (positive.empty() || (all.low < 0 && quantity == Quantity::Value))) {
        figure.y.logarithmic = false;
        figure.notes.emplace_back("The axis is linear, since the values are not positive.");
    }
    if (!figure.y.logarithmic) {
        const double low = std::min(all.low, bandEnds.low);
        const double span = starts.high > low ? starts.high - low : std::max(std::abs(starts.high), 1.0);
        figure.y.range =
            Interval{low, quantity == Quantity::Count ? all.high : std::min(all.high, starts.high + span)}
                .padded(0.05);
        return {};
    }

    // The floor is below every positive value. A gap cannot be told from 0 below the rounding of f*.
    const double floor =
        std::max(offset != 0 ? std::min(epsilon * std::abs(offset), positive.low / 2) : positive.low / 10,
                 std::numeric_limits<double>::denorm_min());
    double bottom = bandEnds.low;
    for (const RunExtent& run : runs) {
        const double own = run.all.low <= 0 ? floor : run.positive.low;
        bottom = std::min(bottom, run.beforeLanding ? *run.beforeLanding / 10 : own);
    }
    const double top = std::min(positive.high, starts.high > 0 ? starts.high * headroom : infinity);
    figure.y.range = Interval{std::min(std::max(bottom, top * mostDecades), top), top}.padded(0.04, true);

    const bool floorShows = all.low <= 0 && floor >= figure.y.range.low;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        if (runs[i].beforeLanding && figure.series[i].points.back().y < figure.y.range.low &&
            runs[i].positive.low < figure.y.range.low)
            figure.series[i].legend += " (falls to " + roundedText(std::max(runs[i].all.low, 0.0), 1) + ")";
        for (Point& point : figure.series[i].points)
            point.y = ZeroFloor{floor}.heightOf(point.y);
    }
    if (floorShows)
        figure.guides.push_back(
            {false, floor, {ink::muted, Stroke::Dotted, 0.6}, floorLegend(all.low, starts.high, offset)});
    // The edge of a band can be 0 where no curve is. It then leaves the plot.
    return {floorShows ? floor
                       : std::max(std::min(floor, figure.y.range.low / 10),
                                  std::numeric_limits<double>::denorm_min())};
}

} // namespace stepscope
