#pragma once

#include "core/method/flow/flow_system.h"

namespace stepscope::flows {

/// Decides whether a step of a flow is accurate enough. The aim is that f is right to 1e-7 of the starting
/// gap, and that a falling gap keeps a few digits however small it gets. Neither f* nor x* is known, so the
/// error in x is compared with what the flow has done so far. It must be a tiny share of
///
///  - the farthest that x has gone, and likewise for the velocity;
///  - the largest change of f, divided by ‖∇f‖, which is what matters where f is badly scaled;
///  - this step's own move, which shrinks with the distance to the minimiser.
///
/// No step has to be better than its rounding.
class Accuracy {
public:
    /// `system` has just been evaluated at `first`. It is referred to.
    Accuracy(const FlowSystem& system, const Vector& first);

    /// Notes a step of length h that ends at time t. Returns the error that x may have.
    double propose(const Vector& from, const Vector& to, double h, double t);
    /// The size of an error of the proposed step, as a share of what is allowed.
    [[nodiscard]] double ratioOf(const Vector& error) const;
    /// The system must have been evaluated last at the step's end.
    void accept();
    void reject(const Vector& error);

private:
    struct Scales {
        double travel = 0;
        double speed = 0;
        double fall = 0;
    };

    [[nodiscard]] std::pair<double, double> lengthsOf(const Vector& state) const;
    [[nodiscard]] double tolerance() const;

    const FlowSystem& system_;
    Vector first_;
    double firstValue_;
    Vector gradient_; ///< At the last accepted point.
    Vector scratch_;
    Scales reached_;
    Scales proposed_;
    double step_ = 0;
    double move_ = 0;
    double allowed_ = 0;
    double rounding_ = 0;
    double curvature_ = 0;     ///< The largest that a step has met.
    bool noisyAtZero_ = false; ///< Whether the gradient's rounding does not shrink with x.
    std::size_t steps_ = 0;
    int rejections_ = 0; ///< In a row.
};

} // namespace stepscope::flows
