#pragma once

#include "core/method/flow/stepping.h"

namespace stepscope::flows {

/// Follows a flow, with steps of its own choice. It starts with explicit ones, and takes implicit ones while
/// they need fewer evaluations. Times count from the flow's start.
class Integrator {
public:
    /// At most so many vectors as long as x are held, with those of a solve.
    static constexpr std::size_t vectors = 64;

    /// `span` is a time over which the flow will be looked at. It refers to `flow` and `calculus`.
    Integrator(const Flow& flow, std::span<const double> start, double span, Calculus& calculus);

    /// Takes one step. Returns false if it cannot, and then `calculus` has the cause.
    bool step();
    /// Where the last step has ended.
    [[nodiscard]] double time() const { return past_.front().time; }
    /// For a time within the last step.
    void pointAt(double time, std::span<double> x);

private:
    /// Where a stretch of steps began.
    struct Mark {
        double time = 0;
        std::size_t evaluations = 0;
    };

    void chooseStepping(bool limitedByStability);
    /// In each unit of time since the mark, which is moved to now.
    double evaluationsSinceMark();

    const Flow& flow_;
    Calculus& calculus_;
    FlowSystem system_;
    Past past_;
    Accuracy accuracy_;
    std::unique_ptr<Stepping> stepping_;
    Moment next_;
    Vector between_;
    double step_;
    Mark mark_;
    std::optional<double> explicitCost_; ///< Set while the steps are implicit: what the explicit ones needed.
    std::size_t count_ = 0;              ///< Of the steps that speak for a change.
    std::size_t patience_;               ///< How many it takes to change to implicit steps.
    bool mustChoose_ = false;
    bool limited_ = false;
};

} // namespace stepscope::flows
