#include "core/method/flow/accuracy.h"

#include "core/kernels/kernels.h"

#include <algorithm>
#include <cmath>

namespace stepscope::flows {
namespace {

/// The errors of all steps add up. So the tolerance starts at this, and falls like 1/n after so many steps.
constexpr double firstTolerance = 2e-9;
constexpr double stepsAtFirstTolerance = 20;
constexpr double leastTolerance = 1e-13;
constexpr double shareOfMove = 1e-5;
/// The rounding of a gradient is about εL‖x‖, and a long step magnifies it. No more than this factor is
/// excused.
constexpr double mostMagnification = 1e6;
/// An error that shorter steps do not cure after so many tries is rounding.
constexpr int rejectionsByRounding = 4;

} // namespace

Accuracy::Accuracy(const FlowSystem& system, const Vector& first)
    : system_(system), first_(first), firstValue_(system.value()), gradient_(system.gradient()),
      scratch_(first.size()) {}

std::pair<double, double> Accuracy::lengthsOf(const Vector& state) const {
    const std::span<const double> velocity = std::span(state).subspan(system_.dimension());
    return {kernels::norm(std::span(state).first(system_.dimension())),
            velocity.empty() ? 0 : kernels::norm(velocity)};
}

double Accuracy::tolerance() const {
    return std::max(firstTolerance / (1 + (static_cast<double>(steps_) / stepsAtFirstTolerance)),
                    leastTolerance);
}

double Accuracy::propose(const Vector& from, const Vector& to, double h, double t) {
    std::ranges::transform(to, from, scratch_.begin(), std::minus());
    const auto [move, turn] = lengthsOf(scratch_);
    std::ranges::transform(to, first_, scratch_.begin(), std::minus());
    const auto [size, speed] = lengthsOf(to);
    const Vector& gradient = system_.gradient();
    // In the first moments, rounding hides the change of f but not its linear part.
    const double change =
        std::max(std::abs(system_.value() - firstValue_),
                 std::abs(kernels::dot(gradient, std::span(scratch_).first(gradient.size()))));
    proposed_ = {std::max(reached_.travel, lengthsOf(scratch_).first), std::max(reached_.speed, speed),
                 std::max(reached_.fall, change)};
    step_ = h;
    move_ = move;
    const double magnification =
        std::min(curvature_ * std::abs(system_.weightOfGradient(h, t)), mostMagnification);
    // With Hessian damping, x′ is a difference of two vectors as long as u.
    rounding_ = std::max(epsilon * std::max({size, 16 * h * speed, noisyAtZero_ ? reached_.travel : 0}) *
                             (4 + magnification),
                         std::numeric_limits<double>::min());
    const double distance = std::fmin(proposed_.travel, proposed_.fall / kernels::norm(gradient));
    return allowed_ =
               std::max(rounding_, std::min(tolerance() * distance, shareOfMove * (move + (h * turn))));
}

double Accuracy::ratioOf(const Vector& error) const {
    const auto [ofPoint, ofVelocity] = lengthsOf(error);
    const double ratio = std::max((ofPoint + (step_ * ofVelocity)) / allowed_,
                                  ofVelocity / std::max(tolerance() * proposed_.speed, rounding_ / step_));
    return std::isfinite(ratio + system_.value()) ? ratio : infinity;
}

void Accuracy::accept() {
    // A shorter move would measure only the rounding.
    static constexpr double roundingsInMove = 1e3;
    std::ranges::transform(system_.gradient(), gradient_, gradient_.begin(), std::minus());
    if (move_ > roundingsInMove * rounding_)
        curvature_ = std::max(curvature_, kernels::norm(gradient_) / move_);
    gradient_ = system_.gradient();
    reached_ = proposed_;
    rejections_ = 0;
    ++steps_;
}

void Accuracy::reject(const Vector& error) {
    if (++rejections_ >= rejectionsByRounding && lengthsOf(error).first <= 4 * epsilon * reached_.travel)
        noisyAtZero_ = true;
}

} // namespace stepscope::flows
