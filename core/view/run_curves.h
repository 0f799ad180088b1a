#pragma once

#include "core/view/curves.h"
#include "core/view/view.h"
#include <algorithm>

// What a run has recorded, as one quantity against another.
namespace stepscope {

enum class Quantity { Gap, Value, Gradient, Count };
enum class Clock { Iteration, Time, Seconds, Epoch, Evaluations, Pass };

/// The recorded iterations of one run. It refers to the run's trace.
class RunCurve {
public:
    /// With a `tick`, the time of an iteration is its number times that. `seconds` replace the trace's own.
    RunCurve(const ShownRun& shown, Clock clock, Quantity quantity, const Problem& problem,
             std::optional<double> tick = {}, std::shared_ptr<const Vector> seconds = {});

    [[nodiscard]] LongSeries series() const {
        return {x_.empty() ? ownX_ : x_.data(), y_.empty() ? ownY_ : y_.data(), size_};
    }
    /// The 10th or the 90th percentile. Empty for a single draw.
    [[nodiscard]] LongSeries band(std::size_t side) const {
        return {series().x, bands_[side].data(), bands_[side].size()};
    }
    [[nodiscard]] std::size_t iterationAt(std::size_t place) const {
        return picked_.empty() ? std::min(place * stride_, last_) : picked_[place];
    }
    /// The place of the last record up to this iteration.
    [[nodiscard]] std::size_t placeOf(std::size_t iteration) const {
        if (!picked_.empty())
            return static_cast<std::size_t>(std::ranges::upper_bound(picked_, iteration) - picked_.begin()) -
                   1;
        return iteration >= last_ ? size_ - 1 : iteration / stride_;
    }

private:
    std::size_t stride_;
    std::size_t last_;
    std::size_t size_;
    std::vector<std::size_t> picked_; ///< Against passes of several gradients, the iterations that begin one.
    std::shared_ptr<const Vector> seconds_;
    const double* ownX_ = nullptr;
    const double* ownY_ = nullptr;
    // Copies, where the trace has no such column.
    Vector x_;
    Vector y_;
    std::array<Vector, 2> bands_;
};

/// The share of the data that one iteration of the run reads.
double epochsPerIteration(const ShownRun& shown, const Problem& problem);

/// What the legend says after a run's name, such as " (diverged at 12)".
std::string legendRemark(const ShownRun& shown);

/// Writes every recorded row with its true value less `offset`, and then the figure's curves from theory.
NumberWriter numbersOfCurves(const Figure& figure, const std::vector<ShownRun>& runs,
                             const std::vector<RunCurve>& curves, double offset);

} // namespace stepscope
