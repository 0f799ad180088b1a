#pragma once

#include "core/base/task.h"
#include "core/sdp/program.h"

#include <memory>
#include <string_view>

// A primal–dual interior-point method for the programs of program.h. It starts from a point that need not be
// feasible. newton_system.h has its equations.
//
// Debian's solvers cannot be cancelled, and make no use of the constraints' low rank. CSDP also calls `exit`,
// and DSDP and SDPA keep static state.
namespace stepscope::sdp {

/// Why the solver stopped. None of these is a proof: whoever needs one checks the point itself.
enum class Status {
    Solved,     ///< The gap and the infeasibility are within the tolerance.
    Infeasible, ///< The multipliers combine the constraints into a contradiction.
    Unbounded,  ///< The point is a direction in which the objective grows for ever.
    Stalled,    ///< Rounding errors allow no more progress.
    StepLimit,
    Stopped, ///< By the observer.
};

std::string_view statusName(Status status);

struct SolverSettings {
    double tolerance = 1e-8;
    /// The tolerance is relative to the objective's value, but at least to this.
    double leastValue = 1;
    int mostSteps = 200;
    /// After this many steps in a row without progress, the solver has stalled.
    int patience = 30;
    /// If it is set, it gets a line for each step.
    std::function<void(std::string_view)> log;
};

/// How near the point is to a solution.
struct Accuracy {
    double primalValue = 0;
    double dualValue = 0;
    double gap = infinity; ///< The complementarity ⟨X, Z⟩ + v·z, relative to the value.
    /// How much the unmet equations can change the value, relative to it. Each residual is weighted by its
    /// multiplier, so this does not depend on how the constraints are scaled.
    double infeasibility = infinity;

    [[nodiscard]] double error() const { return gap > infeasibility ? gap : infeasibility; }
};

class Solver {
public:
    /// Called after each step, and may change the constraints. It returns whether to go on.
    using Observer = std::function<bool()>;

    explicit Solver(Program program);
    Solver(const Solver& other);
    Solver(Solver&& other) noexcept;
    Solver& operator=(const Solver&) = delete;
    Solver& operator=(Solver&& other) noexcept;
    ~Solver();

    /// Goes on from the present point, so it may be called again with other settings.
    Status solve(const SolverSettings& settings, const Task& task, const Observer& observer = {});
    /// Goes to the point of the central path where XZ = μI. Returns the maximum of the objective plus μ times
    /// the logarithmic barrier, which unlike the program's value is smooth in the vectors. Returns nothing if
    /// that takes more than `mostSteps`.
    std::optional<double> centre(double mu, int mostSteps, const Task& task);

    // These change the program but keep the point, from which a nearby solution takes few steps.
    /// Inequalities, each with the positive slack to start from.
    void add(const std::vector<Constraint>& constraints, const Vector& slacks);
    /// Keeps the constraints that are marked, in their order. Only inequalities may go.
    void keep(const std::vector<bool>& marked);
    void setVectors(std::vector<Vector> vectors);

    [[nodiscard]] Accuracy accuracy(double leastValue) const;
    /// The gap is μ times this: the orders of all blocks, plus the variables v and the slacks.
    [[nodiscard]] std::size_t degree() const;
    /// The whole of X_block, row after row.
    [[nodiscard]] Vector matrix(std::size_t block = 0) const;
    [[nodiscard]] Vector variables() const;
    [[nodiscard]] Vector freeVariables() const;
    /// The dual weight y_k of each constraint.
    [[nodiscard]] Vector multipliers() const;
    /// For each inequality, how strongly it held the point back in the last step of `solve`. That is
    /// M_kk·y_k/slack − 1, with the M of newton_system.h. If it is well below 1, removing the inequality
    /// hardly moves the central path. The list is empty after the constraints change.
    [[nodiscard]] Vector influences() const;
    /// The first block times each of the program's vectors, one after the other.
    [[nodiscard]] Vector products() const;
    /// The derivatives of the Lagrangian by the program's vectors, one after the other. At a solution they
    /// are the derivatives of its value, and after `centre` those of what that returns.
    [[nodiscard]] Vector derivativesByVectors() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace stepscope::sdp
