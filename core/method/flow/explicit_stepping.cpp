// Boost.Odeint takes the steps and interpolates within them. The test for stiffness is that of Hairer and
// Wanner, "Solving Ordinary Differential Equations II", IV.2: the last two stages are at the same time, so
// the difference of their slopes over that of their states estimates the largest eigenvalue ρ. The method is
// stable only while hρ is below about 3.3.
#include "core/method/flow/stepping.h"

#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <utility>

namespace stepscope::flows {
namespace {

class ExplicitStepping final : public Stepping {
public:
    ExplicitStepping(FlowSystem& system, Accuracy& accuracy, const Past& past)
        : system_(system), accuracy_(accuracy), past_(past), slope_(past.front().state.size()),
          otherSlope_(slope_), error_(slope_) {
        system.slope(past.front().state, slope_, past.front().time);
    }

    Trial tryStep(Moment& next) override {
        static constexpr int stageBeforeLast = 5;
        const Moment& now = past_.front();
        const double h = next.time - now.time;
        int stage = 0;
        const auto slope = [&](const Vector& y, Vector& out, double t) {
            system_.slope(y, out, t);
            if (++stage == stageBeforeLast) {
                stageState_ = y;
                stageSlope_ = out;
            }
        };
        stepper_.do_step(slope, now.state, slope_, now.time, next.state, otherSlope_, h, error_);
        accuracy_.propose(now.state, next.state, h, next.time);
        const double ratio = accuracy_.ratioOf(error_);
        if (ratio > 1) {
            accuracy_.reject(error_);
            return {false, h * std::max(0.9 * std::pow(ratio, -0.2), 0.1)};
        }
        std::swap(slope_, otherSlope_);
        // The error before this one enters too, which keeps the steps from swinging at the edge of stability.
        const double factor =
            0.9 * std::pow(ratio, -0.17) * std::pow(std::exchange(lastRatio_, std::max(ratio, 1e-4)), 0.04);
        return {true, h * std::min(factor, 5.0), isAtEdgeOfStability(next.state, h)};
    }

    void interpolate(double time, Vector& state) override {
        stepper_.calc_state(time, state, past_[1].state, otherSlope_, past_[1].time, past_[0].state, slope_,
                            past_[0].time);
    }

private:
    [[nodiscard]] bool isAtEdgeOfStability(const Vector& state, double h) const {
        static constexpr double edge = 2.5;
        double apart = 0;
        double slopesApart = 0;
        for (std::size_t i = 0; i < state.size(); ++i) {
            // A velocity counts by the distance that it covers.
            const double unit = i < system_.dimension() ? 1 : h;
            apart += std::abs(unit * (state[i] - stageState_[i]));
            slopesApart += std::abs(unit * (slope_[i] - stageSlope_[i]));
        }
        return h * slopesApart >= edge * apart;
    }

    FlowSystem& system_;
    Accuracy& accuracy_;
    const Past& past_;
    boost::numeric::odeint::runge_kutta_dopri5<Vector> stepper_;
    Vector slope_;      ///< At the newest moment.
    Vector otherSlope_; ///< At the end of a trial. Once that is accepted, at its beginning.
    Vector error_;
    Vector stageState_;
    Vector stageSlope_;
    double lastRatio_ = 1;
};

} // namespace

std::unique_ptr<Stepping> explicitStepping(FlowSystem& system, Accuracy& accuracy, const Past& past) {
    return std::make_unique<ExplicitStepping>(system, accuracy, past);
}

} // namespace stepscope::flows
