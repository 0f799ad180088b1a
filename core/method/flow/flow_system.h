#pragma once

#include "core/method/calculus.h"
#include "core/method/flow/flow.h"

// A flow as a system y′ = F(t, y) of first order. With the factors d, β and b of `Factors`, a flow with
// inertia has the state y = (x, u), where u = x′ + β∇f. The Hessian then drops out (Alvarez, Attouch, Bolte
// and Redont 2002):
//
//     x′ = u − β∇f,      u′ = −d·u + (dβ + β′ − b)∇f.
//
// A flow without inertia has y = x.
namespace stepscope::flows {

class FlowSystem {
public:
    /// Refers to `flow` and `calculus`.
    FlowSystem(const Flow& flow, std::size_t dimension, Calculus& calculus)
        : flow_(flow), calculus_(calculus), gradient_(dimension) {}

    [[nodiscard]] std::size_t dimension() const { return gradient_.size(); }
    /// The state at the flow's `firstMoment`.
    Vector firstState(std::span<const double> start, double moment);
    /// F(t, y).
    void slope(const Vector& y, Vector& out, double t);
    /// Solves y = z + γF(t, y) from the guess in y, with an error of about `tolerance` in x.
    bool solve(const Vector& z, double gamma, double t, Vector& y, double tolerance);
    /// How far a step of length γ moves x, in units of −∇f.
    [[nodiscard]] double weightOfGradient(double gamma, double t) const;

    // At the point of the last call.
    [[nodiscard]] const Vector& gradient() const { return gradient_; }
    [[nodiscard]] double value() const { return value_; }

private:
    void evaluateAt(const Vector& y);

    const Flow& flow_;
    Calculus& calculus_;
    Vector gradient_;
    double value_ = 0;
    Vector centre_;
};

} // namespace stepscope::flows
