#pragma once

#include "core/method/flow/flow_equation.h"

#include <cmath>

namespace stepscope::flows {

/// A flow's factors at one time, divided by that of its highest derivative. The equation is then one of
///
///     x″ + friction·x′ + damping·∇²f·x′ + force·∇f = 0,
///          friction·x′ + damping·∇²f·x′ + force·∇f = 0.
struct Factors {
    double friction = 0;
    double damping = 0;
    double dampingSlope = 0; ///< Its derivative by t.
    double force = 0;

    [[nodiscard]] bool finite() const { return std::isfinite(friction + damping + dampingSlope + force); }
};

/// An equation whose names have their values. Times count from its start.
class Flow {
public:
    /// Throws an input error for a name without a value.
    Flow(const FlowEquation& equation, const Names& names, double startTime);

    [[nodiscard]] bool hasInertia() const { return hasInertia_; }
    /// Whether the velocity must be solved for with the Hessian, as in Newton's flow.
    [[nodiscard]] bool solvesForVelocity() const { return !hasInertia_ && !damping_.isZero(); }
    [[nodiscard]] double startTime() const { return startTime_; }
    [[nodiscard]] Factors at(double elapsed) const;

    /// How long after the start an integration begins. That is 0 unless a factor is infinite at the start, as
    /// 3/t is. It is then a tiny share of `step`, in which x does not move noticeably. Throws an input error
    /// if no solution leaves the start.
    [[nodiscard]] double firstMoment(double step) const;

private:
    struct Factor {
        Formula formula;
        std::optional<double> constant;

        [[nodiscard]] bool isZero() const { return constant == 0; }
        [[nodiscard]] double at(double t) const;
        [[nodiscard]] double slopeAt(double t) const;
    };

    static Factor factorOf(const std::optional<Formula>& formula, const Names& names);

    Factor inertia_;
    Factor friction_;
    Factor damping_;
    Factor force_;
    bool hasInertia_;
    double startTime_;
};

/// The keys that a run which follows another gets from it: its equation and its δ, or why there are none.
inline constexpr const char* followedEquation = "followed equation";
inline constexpr const char* followedStep = "followed step";
inline constexpr const char* whyNotFollowed = "why not followed";

/// From a run's table.
FlowEquation equationOf(const Settings& run);
/// From a table with its defaults and constants.
Flow flowOf(const Settings& run);

} // namespace stepscope::flows
