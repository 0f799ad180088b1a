#include "core/method/flow/flow_system.h"

#include "core/kernels/kernels.h"
#include "core/numerics/symmetric_solve.h"

#include <algorithm>

namespace stepscope::flows {
namespace {

/// The factor of ∇f in u′.
double pullOn(const Factors& factors) {
    return (factors.friction * factors.damping) + factors.dampingSlope - factors.force;
}

} // namespace

void FlowSystem::evaluateAt(const Vector& y) {
    Evaluation at{std::span(y).first(dimension()), gradient_};
    calculus_.evaluate(at);
    value_ = at.value;
}

/// For the friction r/t, this velocity is that of the series x = start − t²·b∇f/(2 + 2r).
Vector FlowSystem::firstState(std::span<const double> start, double moment) {
    Vector y(start.begin(), start.end());
    evaluateAt(y);
    const Factors factors = flow_.at(moment);
    const double weight = factors.damping - (moment * factors.force / (1 + (moment * factors.friction)));
    for (std::size_t i = 0; flow_.hasInertia() && i < dimension(); ++i)
        y.push_back(weight * gradient_[i]);
    return y;
}

void FlowSystem::slope(const Vector& y, Vector& out, double t) {
    const std::size_t size = dimension();
    const Factors factors = flow_.at(t);
    evaluateAt(y);
    if (flow_.hasInertia()) {
        const double pull = pullOn(factors);
        for (std::size_t i = 0; i < size; ++i) {
            out[i] = y[size + i] - (factors.damping * gradient_[i]);
            out[size + i] = (pull * gradient_[i]) - (factors.friction * y[size + i]);
        }
    } else if (flow_.solvesForVelocity()) {
        const auto resistance = [&, hessian = calculus_.hessianAt(y)](std::span<const double> in,
                                                                      std::span<double> product) {
            hessian(in, product);
            const kernels::Term own{factors.friction, in.data()};
            kernels::combine(product, factors.damping, product.data(), {}, {&own, 1});
        };
        const bool solved = solveSymmetric(resistance, gradient_, out);
        kernels::combine(out, solved ? -factors.force : notANumber, out.data(), {}, {});
    } else {
        std::ranges::transform(gradient_, out.begin(),
                               [&factors](double entry) { return -factors.force * entry; });
    }
}

double FlowSystem::weightOfGradient(double gamma, double t) const {
    const Factors factors = flow_.at(t);
    if (!flow_.hasInertia())
        return flow_.solvesForVelocity() ? 0 : gamma * factors.force;
    return gamma * (factors.damping + (gamma * (factors.force - factors.dampingSlope))) /
           (1 + (gamma * factors.friction));
}

/// The equation for u is linear. Putting its solution into that for x leaves x = centre − weight·∇f(x).
bool FlowSystem::solve(const Vector& z, double gamma, double t, Vector& y, double tolerance) {
    const std::size_t size = dimension();
    const Factors factors = flow_.at(t);
    const double kept = 1 / (1 + (gamma * factors.friction));
    centre_.assign(z.begin(), z.begin() + static_cast<std::ptrdiff_t>(size));
    for (std::size_t i = size; i < z.size(); ++i)
        centre_[i - size] += gamma * kept * z[i];
    if (!calculus_.approachImplicitStep(centre_, weightOfGradient(gamma, t), std::span(y).first(size),
                                        tolerance))
        return false;
    evaluateAt(y);
    for (std::size_t i = size; i < z.size(); ++i)
        y[i] = kept * (z[i] + (gamma * pullOn(factors) * gradient_[i - size]));
    return true;
}

} // namespace stepscope::flows
