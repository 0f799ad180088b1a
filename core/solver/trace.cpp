#include "core/solver/trace.h"

#include <algorithm>
#include <bit>

namespace stepscope {
namespace {

/// At most this many points are kept: the first `dense`, half as many in each doubling after that, and the
/// last.
std::size_t snapshotCount(std::size_t iterations, std::size_t dense) {
    return iterations < dense ? iterations + 1 : dense + (dense / 2 * std::bit_width(iterations / dense)) + 1;
}

/// The largest power of two that keeps the points within a fixed budget, or 1 for only the first and last.
std::size_t denseSnapshotsFor(std::size_t iterations, std::size_t dimension) {
    static constexpr std::size_t budget = 4'100'000;
    std::size_t dense = 8192;
    while (dense > 1 && snapshotCount(iterations, dense) * 8 * dimension > budget)
        dense /= 2;
    return dense;
}

} // namespace

Trace::Trace(std::size_t iterations, std::size_t dimension)
    : time_(iterations + 1), value_(iterations + 1), gradientNorm_(iterations + 1), seconds_(iterations + 1),
      n_(iterations + 1), dense_(denseSnapshotsFor(iterations, dimension)),
      snapshots_(snapshotCount(iterations, dense_)), points_(snapshotCount(iterations, dense_) * dimension) {}

double Trace::bytesFor(std::size_t iterations, std::size_t dimension) {
    return 36 * static_cast<double>(iterations + 1) +
           8 * static_cast<double>(dimension *
                                   snapshotCount(iterations, denseSnapshotsFor(iterations, dimension)));
}

void Trace::append(const Sample& sample) {
    const std::size_t i = sample.iteration;
    time_[i] = sample.time;
    value_[i] = sample.value;
    gradientNorm_[i] = sample.gradientNorm;
    seconds_[i] = sample.seconds;
    n_[i] = static_cast<std::uint32_t>(sample.n);
    if (i == nextKept_) {
        keepPoint(i, sample.point);
        if (dense_ > 1)
            nextKept_ += i < dense_ ? 1 : 2 * std::bit_floor(i / dense_);
    }
    size_.store(i + 1, std::memory_order_release);
}

void Trace::keepPoint(std::size_t iteration, std::span<const double> point) {
    const std::size_t kept = kept_.load(std::memory_order_relaxed);
    if (kept == 0 ? iteration > 0 : snapshots_[kept - 1].iteration >= iteration)
        return;
    double* const copy = &points_[kept * point.size()];
    std::ranges::copy(point, copy);
    std::construct_at(&snapshots_[kept], Snapshot{iteration, {copy, point.size()}});
    kept_.store(kept + 1, std::memory_order_release);
}

Trace::Rows Trace::rows() const {
    return {size_.load(std::memory_order_acquire),
            time_.data(),
            value_.data(),
            gradientNorm_.data(),
            seconds_.data(),
            n_.data()};
}

const Snapshot* Trace::snapshotAt(std::size_t iteration) const {
    const auto all = snapshots();
    const auto after = std::ranges::upper_bound(all, iteration, {}, &Snapshot::iteration);
    return after == all.begin() ? nullptr : &*std::prev(after);
}

} // namespace stepscope
