#include "core/solver/trace.h"

#include <algorithm>

namespace stepscope {
namespace {

std::size_t mostSnapshotsFor(std::size_t dimension) {
    static constexpr std::size_t budget = 8'400'000;
    return std::clamp<std::size_t>(budget / (8 * dimension), 2, 20'000);
}

} // namespace

Trace::Trace(std::size_t iterations, std::size_t dimension)
    : time_(iterations + 1), value_(iterations + 1), gradientNorm_(iterations + 1), seconds_(iterations + 1),
      n_(iterations + 1), mostSnapshots_(mostSnapshotsFor(dimension)) {}

double Trace::bytesFor(std::size_t iterations, std::size_t dimension) {
    return 36 * static_cast<double>(iterations + 1) +
           8 * static_cast<double>(dimension) *
               static_cast<double>(std::min(iterations + 1, mostSnapshotsFor(dimension) + 1));
}

void Trace::append(const Sample& sample) {
    const std::size_t i = sample.iteration;
    time_[i] = sample.time;
    value_[i] = sample.value;
    gradientNorm_[i] = sample.gradientNorm;
    seconds_[i] = sample.seconds;
    n_[i] = static_cast<std::uint32_t>(sample.n);
    if ((i & (snapshotStride_ - 1)) == 0)
        keep(i, sample.point);
    size_.store(i + 1, std::memory_order_release);
}

void Trace::keep(std::size_t iteration, std::span<const double> point) {
    auto snapshot = std::make_shared<const Snapshot>(Snapshot{iteration, {point.begin(), point.end()}});
    const std::lock_guard lock(mutex_);
    snapshots_.push_back(std::move(snapshot));
    if (snapshots_.size() <= mostSnapshots_)
        return;
    snapshotStride_ *= 2;
    std::erase_if(snapshots_,
                  [this](const SnapshotPointer& kept) { return kept->iteration % snapshotStride_ != 0; });
}

void Trace::keepLastPoint(std::size_t iteration, const Vector& point) {
    auto snapshot = std::make_shared<const Snapshot>(Snapshot{iteration, point});
    const std::lock_guard lock(mutex_);
    if (!snapshots_.empty() && snapshots_.back()->iteration < iteration)
        snapshots_.push_back(std::move(snapshot));
}

Trace::Rows Trace::rows() const {
    return {size_.load(std::memory_order_acquire),
            time_.data(),
            value_.data(),
            gradientNorm_.data(),
            seconds_.data(),
            n_.data()};
}

std::vector<SnapshotPointer> Trace::snapshots() const {
    const std::lock_guard lock(mutex_);
    return snapshots_;
}

SnapshotPointer Trace::snapshotAt(std::size_t iteration) const {
    const std::lock_guard lock(mutex_);
    const auto after = std::ranges::upper_bound(snapshots_, iteration, {}, &Snapshot::iteration);
    return after == snapshots_.begin() ? nullptr : *std::prev(after);
}

} // namespace stepscope
