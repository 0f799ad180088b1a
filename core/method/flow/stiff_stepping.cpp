// BDF of order k asks that the polynomial through the new state y and the last k states have the slope F(t,
// y) at the new time t. With the past times t_0 > t_1 > …, that is
//
//     y = z + γ·F(t, y),     1/γ = Σ 1/(t − t_j),     z = γ·Σ l_j(t)·y_j/(t − t_j),
//
// where the l_j are the Lagrange polynomials of the last k times. The polynomial P through the last k + 1
// states predicts y, and the error of the step is about (y − P(t))·h/(t − t_k). See Hairer, Nørsett and
// Wanner, "Solving Ordinary Differential Equations I", III.5. The same estimate for k − 1 and k + 1 chooses
// the order.
//
// The stiff solvers of Boost.Odeint and GSL need a dense Jacobian, and this one only its products.
#include "core/kernels/kernels.h"
#include "core/method/flow/stepping.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope::flows {
namespace {

constexpr std::size_t highestOrder = longestPast - 2;
/// The share of the allowed error that the solve may use up.
constexpr double shareForSolve = 0.1;

class StiffStepping final : public Stepping {
public:
    StiffStepping(FlowSystem& system, Accuracy& accuracy, const Past& past)
        : system_(system), accuracy_(accuracy), past_(past), known_(past.front().state.size()),
          error_(known_) {}

    Trial tryStep(Moment& next) override {
        const double h = next.time - past_.front().time;
        if (!solve(next, h)) {
            steadySteps_ = 0;
            return {false, h / 4};
        }
        accuracy_.propose(past_.front().state, next.state, h, next.time);
        const double ratio = ratioAt(order_, next);
        if (ratio > 1) {
            accuracy_.reject(error_);
            // A second failure in a row suggests that the solution is not smooth here.
            if (std::exchange(steadySteps_, 0) == 0 && order_ > 1)
                --order_;
            return {false, h * std::max(factorFor(order_, ratio), 0.2)};
        }
        usedOrder_ = order_;
        double factor = factorFor(order_, ratio);
        // The high orders are stable only if the step seldom grows.
        if (++steadySteps_ <= order_)
            return {true, h * std::min(factor / safety, 1.0)};
        for (const std::size_t order : {usedOrder_ - 1, usedOrder_ + 1}) {
            if (const double other =
                    order >= 1 && order <= highestOrder ? factorFor(order, ratioAt(order, next)) : 0;
                other > factor) {
                factor = other;
                order_ = order;
            }
        }
        if (factor > 1 || order_ != usedOrder_)
            steadySteps_ = 1;
        return {true, h * std::min(factor, 2.0)};
    }

    void interpolate(double time, Vector& state) override {
        combine(lagrangeAt(time, usedOrder_ + 1), state);
    }

private:
    static constexpr double safety = 0.8;

    static double factorFor(std::size_t order, double ratio) {
        return safety * std::pow(ratio, -1 / static_cast<double>(order + 1));
    }

    [[nodiscard]] Vector lagrangeAt(double time, std::size_t count) const {
        Vector weights(count, 1);
        for (std::size_t j = 0; j < count; ++j)
            for (std::size_t i = 0; i < count; ++i)
                if (i != j)
                    weights[j] *= (time - past_[i].time) / (past_[j].time - past_[i].time);
        return weights;
    }

    /// For weights that add up to 1. The states enter as differences, so that rounding does not scale them.
    void combine(const Vector& weights, Vector& out) const {
        std::array<kernels::Term, longestPast> moves;
        for (std::size_t j = 1; j < weights.size(); ++j)
            moves[j - 1] = {weights[j], past_[j].state.data()};
        kernels::combine(out, 1, past_.front().state.data(), std::span(moves).first(weights.size() - 1), {});
    }

    bool solve(Moment& next, double h) {
        Vector weights = lagrangeAt(next.time, order_);
        double slope = 0;
        for (std::size_t j = 0; j < order_; ++j)
            slope += 1 / (next.time - past_[j].time);
        for (std::size_t j = 0; j < order_; ++j)
            weights[j] /= slope * (next.time - past_[j].time);
        combine(weights, known_);
        combine(lagrangeAt(next.time, order_ + 1), next.state);
        const double allowed = accuracy_.propose(past_.front().state, next.state, h, next.time);
        return system_.solve(known_, 1 / slope, next.time, next.state, shareForSolve * allowed);
    }

    double ratioAt(std::size_t order, const Moment& next) {
        combine(lagrangeAt(next.time, order + 1), error_);
        const double share = (next.time - past_.front().time) / (next.time - past_[order].time);
        std::ranges::transform(next.state, error_, error_.begin(), [share](double found, double predicted) {
            return share * (found - predicted);
        });
        return accuracy_.ratioOf(error_);
    }

    FlowSystem& system_;
    Accuracy& accuracy_;
    const Past& past_;
    Vector known_; ///< z.
    Vector error_;
    std::size_t order_ = highestOrder;
    std::size_t usedOrder_ = highestOrder; ///< In the last accepted step.
    std::size_t steadySteps_ = 1;          ///< Since the step last grew or failed.
};

} // namespace

std::unique_ptr<Stepping> stiffStepping(FlowSystem& system, Accuracy& accuracy, const Past& past) {
    return std::make_unique<StiffStepping>(system, accuracy, past);
}

} // namespace stepscope::flows
