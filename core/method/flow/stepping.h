#pragma once

#include "core/method/flow/accuracy.h"

#include <deque>
#include <memory>

// Two ways to take the steps of a flow. `Integrator` chooses between them.
namespace stepscope::flows {

struct Moment {
    double time = 0;
    Vector state;
};

/// The last accepted steps, newest first.
using Past = std::deque<Moment>;
inline constexpr std::size_t longestPast = 7;

class Stepping {
public:
    struct Trial {
        bool accepted = false;
        double nextStep = 0;
        bool limitedByStability = false; ///< Whether accuracy alone would allow a longer step.
    };

    Stepping() = default;
    Stepping(const Stepping&) = delete;
    Stepping& operator=(const Stepping&) = delete;
    virtual ~Stepping() = default;

    /// Tries a step from the newest moment of the past, to the time of `next`, and fills in its state.
    virtual Trial tryStep(Moment& next) = 0;
    /// The state at a time within the last accepted step, which has been added to the past.
    virtual void interpolate(double time, Vector& state) = 0;
};

// Both refer to their arguments.
/// The Runge–Kutta pair of Dormand and Prince, of orders 5 and 4.
std::unique_ptr<Stepping> explicitStepping(FlowSystem& system, Accuracy& accuracy, const Past& past);
/// BDF of orders 1 to 5 on variable steps, for a stiff flow. The past must be as long as it can be.
std::unique_ptr<Stepping> stiffStepping(FlowSystem& system, Accuracy& accuracy, const Past& past);

} // namespace stepscope::flows
