#include "core/view/trend.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr std::size_t longestPeriod = 64;
/// A point repeats an earlier one if they differ by this share of the largest move in the period.
constexpr double repeatTolerance = 1e-6;
/// A gradient that has fallen to this share of its start may move by rounding alone.
constexpr double roundingShare = 1e-9;

double largestDifference(const Snapshot& one, const Snapshot& other) {
    double most = 0;
    for (std::size_t i = 0; i < one.point.size(); ++i)
        most = std::max(most, std::abs(one.point[i] - other.point[i]));
    return most;
}

} // namespace

std::optional<std::size_t> periodAtEnd(const ShownRun& shown) {
    const Trace::Rows& rows = shown.rows;
    const auto points = shown.run->trace().snapshots();
    if (points.empty() || !(rows.gradientNorm[rows.size - 1] > roundingShare * rows.gradientNorm[0]))
        return std::nullopt;
    const std::size_t last = points.size() - 1;
    for (std::size_t period = 2; period <= longestPeriod && 2 * period <= last; ++period) {
        // In a long run, only some points are kept.
        if (points[last].iteration - points[last - (2 * period)].iteration != 2 * period)
            break;
        double move = 0;
        double drift = 0;
        for (std::size_t i = last - period; i <= last; ++i) {
            move = std::max(move, largestDifference(points[i], points[i - 1]));
            drift = std::max(drift, largestDifference(points[i], points[i - period]));
        }
        if (move > 0 && drift <= repeatTolerance * move)
            return period;
    }
    return std::nullopt;
}

// The second half of the run is cut in three. Their peaks are compared, since a curve may also oscillate.
std::optional<double> growthAtEnd(const Trace::Rows& rows) {
    const std::size_t part = rows.size / 6;
    if (part == 0)
        return std::nullopt;
    const auto peak = [&](const double* column, std::size_t fromEnd) {
        return std::ranges::max(std::span(column + rows.size - (fromEnd * part), part));
    };
    const auto rises = [&peak](const double* column) {
        return peak(column, 3) < peak(column, 2) && peak(column, 2) < peak(column, 1);
    };
    if (!rises(rows.gradientNorm) || !rises(rows.value) ||
        !(peak(rows.gradientNorm, 1) > roundingShare * rows.gradientNorm[0]))
        return std::nullopt;
    return peak(rows.gradientNorm, 1) / peak(rows.gradientNorm, 3);
}

} // namespace stepscope
