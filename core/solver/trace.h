#pragma once

#include "core/solver/solver.h"

#include <atomic>
#include <cstdint>
#include <list>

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
    /// For a random run that was repeated: the means over its draws, for each iteration.
    struct Means {
        std::size_t draws = 0;
        std::size_t diverged = 0; ///< These are left out, unless they are all.
        Vector time;
        Vector value;
        Vector gradientNorm;
        Vector count;
        Vector restarts;
        /// The 10th and 90th percentiles.
        std::array<Vector, 2> valueBand;
        std::array<Vector, 2> gradientBand;
    };

    /// A view of the trace as it stood at one moment. It is a table with a row for each of the first `size`
    /// iterations.
    struct Rows {
        std::size_t size = 0;
        const double* time = nullptr;
        const double* value = nullptr;
        const double* gradientNorm = nullptr;
        const double* seconds = nullptr;
        const std::uint32_t* n = nullptr;
        const double* count = nullptr; ///< What the term counts. Null without a term.
        /// Only every so many rows are recorded, and the last. The others repeat the one before.
        std::size_t stride = 1;
        const Means* means = nullptr; ///< Set if the numbers are means of several draws.
        /// The values, gradients and Hessian products so far. Null if each iteration has just one gradient.
        const double* evaluations = nullptr;

        [[nodiscard]] bool recorded(std::size_t iteration) const {
            return iteration % stride == 0 || iteration + 1 == size;
        }
        [[nodiscard]] bool restarted(std::size_t iteration) const {
            return iteration > 0 && n[iteration] == 0;
        }
        /// The share of the draws that restart there.
        [[nodiscard]] double restartShare(std::size_t iteration) const {
            return means != nullptr ? means->restarts[iteration] : static_cast<double>(restarted(iteration));
        }
    };

    Trace(std::size_t iterations, std::size_t dimension, std::size_t stride = 1, bool counts = false,
          bool evaluatesMore = false);
    static double bytesFor(std::size_t iterations, std::size_t dimension);

    void append(const Sample& sample);
    /// Stores a point. `append` stores only some points, so the last one of a run needs this call.
    void keepPoint(std::size_t iteration, std::span<const double> point);

    /// From now on `rows` gives these means. The points, the restart marks and the clock stay those of the
    /// first draw.
    void publish(Means means);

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
    Buffer<double> count_;
    Buffer<double> evaluations_;
    bool counts_;
    bool evaluatesMore_;
    std::size_t stride_;
    std::atomic<std::size_t> size_ = 0;
    std::size_t appended_ = 0;
    std::size_t extended_ = 0; ///< How far `seconds_` and `n_` have been filled in for the means.
    std::list<Means> means_;   ///< All that were published, since a reader may still hold any of them.
    std::atomic<const Means*> latestMeans_ = nullptr;

    std::size_t dense_; ///< How many points are kept before any is passed over.
    std::size_t nextKept_ = 0;
    Buffer<Snapshot> snapshots_;
    Buffer<double> points_;
    std::atomic<std::size_t> kept_ = 0;
};

} // namespace stepscope
