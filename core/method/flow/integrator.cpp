#include "core/method/flow/integrator.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope::flows {
namespace {

constexpr std::size_t firstPatience = 15;
/// Implicit steps are judged after so many.
constexpr std::size_t implicitTrial = 60;
/// A step grows by at most a factor 5, so starting too short costs little. Starting too long might jump over
/// a hill.
constexpr double firstShareOfSpan = 1e-3;
/// A step below this share of the time so far has no room for the digits of its stages.
constexpr double leastShareOfTime = 1e-13;

Past firstPast(FlowSystem& system, std::span<const double> start, double moment) {
    return {{moment, system.firstState(start, moment)}};
}

} // namespace

Integrator::Integrator(const Flow& flow, std::span<const double> start, double span, Calculus& calculus)
    : flow_(flow), calculus_(calculus), system_(flow, start.size(), calculus),
      past_(firstPast(system_, start, flow.firstMoment(span))), accuracy_(system_, past_.front().state),
      stepping_(explicitStepping(system_, accuracy_, past_)), next_(past_.front()), between_(next_.state),
      step_(time() > 0 ? time() / 4 : firstShareOfSpan * span), patience_(firstPatience) {}

bool Integrator::step() {
    // The last step is interpolated by whoever took it, so a change waits until now.
    if (std::exchange(mustChoose_, true))
        chooseStepping(limited_);
    while (step_ > leastShareOfTime * time() && std::isnormal(step_)) {
        next_.time = time() + step_;
        const Stepping::Trial trial = stepping_->tryStep(next_);
        step_ = trial.nextStep;
        if (!trial.accepted)
            continue;
        accuracy_.accept();
        limited_ = trial.limitedByStability;
        past_.push_front(std::move(next_));
        next_ = past_.size() > longestPast ? std::move(past_.back()) : past_.front();
        past_.resize(std::min(past_.size(), longestPast));
        return true;
    }
    calculus_.fail(
        "its integration failed at t = " + roundedText(flow_.startTime() + time(), 6) +
        (flow_.at(time() * (1 + (1e3 * leastShareOfTime))).finite()
             ? ", where no step was accurate enough. The solution may blow up there, or f may not be smooth"
             : ", where a factor of the equation is infinite or has no value"));
    return false;
}

double Integrator::evaluationsSinceMark() {
    const Mark before = std::exchange(mark_, {time(), calculus_.evaluations()});
    return static_cast<double>(mark_.evaluations - before.evaluations) / (mark_.time - before.time);
}

void Integrator::chooseStepping(bool limitedByStability) {
    if (explicitCost_) {
        if (++count_ % implicitTrial != 0 || evaluationsSinceMark() <= *explicitCost_)
            return;
        stepping_ = explicitStepping(system_, accuracy_, past_);
        explicitCost_.reset();
        patience_ *= 4;
        count_ = 0;
        return;
    }
    if (count_ == 0)
        mark_ = {time(), calculus_.evaluations()};
    if (limitedByStability && !flow_.solvesForVelocity())
        ++count_;
    else
        count_ -= std::min<std::size_t>(count_, 1);
    if (count_ < patience_)
        return;
    explicitCost_ = evaluationsSinceMark();
    stepping_ = stiffStepping(system_, accuracy_, past_);
    count_ = 0;
}

void Integrator::pointAt(double time, std::span<double> x) {
    if (past_.size() > 1)
        stepping_->interpolate(std::max(time, past_[1].time), between_);
    std::copy_n(between_.begin(), x.size(), x.begin());
}

} // namespace stepscope::flows
