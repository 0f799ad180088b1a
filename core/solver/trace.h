#pragma once

#include "core/solver/solver.h"

#include <atomic>
#include <cstdint>

namespace stepscope {

/// The point of one iteration.
struct Snapshot {
    std::size_t iteration = 0;
    Vector point;
};

using SnapshotPointer = std::shared_ptr<const Snapshot>;

/// What a run has recorded. One thread appends while any number read; rows never move or change.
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
    void keepLastPoint(std::size_t iteration, const Vector& point);

    [[nodiscard]] Rows rows() const;
    /// The points kept: every one while they fit a fixed budget, then every second, fourth, ….
    [[nodiscard]] std::vector<SnapshotPointer> snapshots() const;
    /// The latest kept point up to `iteration`; null before the run starts.
    [[nodiscard]] SnapshotPointer snapshotAt(std::size_t iteration) const;

private:
    void keep(std::size_t iteration, std::span<const double> point);

    Buffer<double> time_;
    Buffer<double> value_;
    Buffer<double> gradientNorm_;
    Buffer<double> seconds_;
    Buffer<std::uint32_t> n_;
    std::atomic<std::size_t> size_ = 0;

    std::size_t mostSnapshots_;
    std::size_t snapshotStride_ = 1;
    mutable std::mutex mutex_;
    std::vector<SnapshotPointer> snapshots_;
};

} // namespace stepscope
