// A trace keeps numbers such as f for every iteration, but all the points would need too much memory. So
// later points are kept ever more sparsely. With `dense` = 4, those of iterations 0, 1, 2, 3, 4, 6, 8, 12,
// 16, 24, … are kept. The number of points then grows only with the logarithm of the length of the run.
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

Trace::Trace(std::size_t iterations, std::size_t dimension, std::size_t stride, bool counts,
             bool evaluatesMore)
    : time_(iterations + 1), value_(iterations + 1), gradientNorm_(iterations + 1), seconds_(iterations + 1),
      n_(iterations + 1), count_(counts ? iterations + 1 : 0),
      evaluations_(evaluatesMore ? iterations + 1 : 0), counts_(counts), evaluatesMore_(evaluatesMore),
      stride_(stride), dense_(denseSnapshotsFor(iterations, dimension)),
      snapshots_(snapshotCount(iterations, dense_)), points_(snapshotCount(iterations, dense_) * dimension) {}

double Trace::bytesFor(std::size_t iterations, std::size_t dimension) {
    return 44 * static_cast<double>(iterations + 1) +
           8 * static_cast<double>(dimension *
                                   snapshotCount(iterations, denseSnapshotsFor(iterations, dimension)));
}

void Trace::append(const Sample& sample) {
    const std::size_t i = sample.iteration;
    for (std::size_t skipped = size_.load(std::memory_order_relaxed); skipped < i; ++skipped) {
        for (Buffer<double>* const column : {&time_, &value_, &gradientNorm_, &seconds_})
            (*column)[skipped] = (*column)[skipped - 1];
        n_[skipped] = n_[skipped - 1] + 1;
        if (counts_)
            count_[skipped] = count_[skipped - 1];
    }
    if (counts_)
        count_[i] = static_cast<double>(sample.count);
    if (evaluatesMore_)
        evaluations_[i] = static_cast<double>(i + sample.otherEvaluations);
    time_[i] = sample.time;
    value_[i] = sample.value;
    gradientNorm_[i] = sample.gradientNorm;
    seconds_[i] = sample.seconds;
    n_[i] = static_cast<std::uint32_t>(sample.n);
    if (const std::size_t place = appended_++; place == nextKept_) {
        keepPoint(i, sample.point);
        if (dense_ > 1)
            nextKept_ += place < dense_ ? 1 : 2 * std::bit_floor(place / dense_);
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

void Trace::publish(Means means) {
    // The first draw may have ended sooner than others.
    for (std::size_t i = std::max(size_.load(std::memory_order_relaxed), extended_); i < means.value.size();
         ++i) {
        seconds_[i] = seconds_[i - 1];
        n_[i] = n_[i - 1] + 1;
    }
    extended_ = std::max(extended_, means.value.size());
    latestMeans_.store(&means_.emplace_back(std::move(means)), std::memory_order_release);
}

Trace::Rows Trace::rows() const {
    if (const Means* const means = latestMeans_.load(std::memory_order_acquire))
        return {means->value.size(),
                means->time.data(),
                means->value.data(),
                means->gradientNorm.data(),
                seconds_.data(),
                n_.data(),
                counts_ ? means->count.data() : nullptr,
                stride_,
                means};
    return {size_.load(std::memory_order_acquire),
            time_.data(),
            value_.data(),
            gradientNorm_.data(),
            seconds_.data(),
            n_.data(),
            counts_ ? count_.data() : nullptr,
            stride_,
            nullptr,
            evaluatesMore_ ? evaluations_.data() : nullptr};
}

const Snapshot* Trace::snapshotAt(std::size_t iteration) const {
    const auto all = snapshots();
    const auto after = std::ranges::upper_bound(all, iteration, {}, &Snapshot::iteration);
    return after == all.begin() ? nullptr : &*std::prev(after);
}

} // namespace stepscope
