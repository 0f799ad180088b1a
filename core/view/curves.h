#pragma once

#include "core/numerics/geometry.h"

// Turning long or continuous data into as few points as a plot needs.
namespace stepscope {

/// Values against an x that never falls. Without `x`, it is the index.
struct LongSeries {
    const double* x = nullptr;
    const double* y = nullptr;
    std::size_t size = 0;

    [[nodiscard]] double xAt(std::size_t index) const {
        return x != nullptr ? x[index] : static_cast<double>(index);
    }
    /// The first index whose x is at least `value`.
    [[nodiscard]] std::size_t indexOf(double value) const;
};

/// The points within `range`, and one beyond each end. Where many share one of the `columns`, only
/// the lowest and the highest stay, so no spike is lost.
Path thinned(const LongSeries& series, const Interval& range, bool logarithmic, int columns);

/// Samples f more densely wherever a straight line would be off by more than `tolerance`.
Path sampledCurve(const std::function<double(double)>& f, const Interval& range, bool logarithmic,
                  double tolerance);

Path unitCircle();

} // namespace stepscope
