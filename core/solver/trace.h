#pragma once

#include "core/solver/solver.h"

#include <atomic>
#include <cstdint>

namespace stepscope {

/// The point of one iteration, valid as long as its trace.
struct Snapshot {
    std::size_t iteration = 0;
    std::span<const double> point;
};

/// What a run has recorded. One thread appends, without allocating, while any number read. Nothing
/// that was recorded ever moves or changes.
class Trace {
public:
    /// The first `size` rows, all of one moment.
    struct Rows {
        std::size_t size = 0;
        const double* time = nullptr;
        const double* value = nullptr;
        const double* gradientNorm = nullptr;
        const double* seconds = nullptr;
        const std::uint32_t* n = nullptr;

        [[nodiscard]] bool restarted(std::size_t iteration) const {
            return iteration > 0 && n[iteration] == 0;
        }
    };

    Trace(std::size_t iterations, std::size_t dimension);
    static double bytesFor(std::size_t iterations, std::size_t dimension);

    void append(const Sample& sample);
    /// For the last point, which `append` may have passed over.
    void keepPoint(std::size_t iteration, std::span<const double> point);

    [[nodiscard]] Rows rows() const;
    /// The points kept: every one at first, then every second, fourth, …, to fit a fixed budget.
    [[nodiscard]] std::span<const Snapshot> snapshots() const {
        return {snapshots_.data(), kept_.load(std::memory_order_acquire)};
    }
    /// The latest kept point up to `iteration`; null before the run starts.
    [[nodiscard]] const Snapshot* snapshotAt(std::size_t iteration) const;

private:
    Buffer<double> time_;
    Buffer<double> value_;
    Buffer<double> gradientNorm_;
    Buffer<double> seconds_;
    Buffer<std::uint32_t> n_;
    std::atomic<std::size_t> size_ = 0;

    std::size_t dense_; ///< How many points are kept before any is passed over.
    std::size_t nextKept_ = 0;
    Buffer<Snapshot> snapshots_;
    Buffer<double> points_;
    std::atomic<std::size_t> kept_ = 0;
};

} // namespace stepscope
