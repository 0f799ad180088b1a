#pragma once

#include "core/base/numbers.h"
#include "core/base/task.h"

#include <memory>
#include <optional>

// A primal–dual interior-point method for
//
//     maximise ⟨C, X⟩ + c·v  over  X ⪰ 0 and v ≥ 0,  subject to constraints of rank two.
//
// It takes the direction of Helmberg, Rendl, Vanderbei and Wolkowicz, of Kojima, Shindoh and Hara, and of
// Monteiro, with Mehrotra's predictor and corrector, from a start that need not be feasible. Matrices are
// square and symmetric, and stored whole.
namespace stepscope::sdp {

/// weight · (row `row` of X) · (vectors[plus] − vectors[minus]) + Σ coefficient · v[variable] ≤ bound.
struct Constraint {
    struct Term {
        std::size_t variable = 0;
        double coefficient = 0;
    };

    std::size_t row = 0;
    std::size_t plus = 0;
    std::optional<std::size_t> minus;
    double weight = 1;
    std::vector<Term> terms;
    double bound = 0;
};

/// It should be scaled so that the solution's entries, and its value, are at most about 1.
struct Program {
    std::vector<Vector> vectors; ///< Each as long as a row of X.
    Vector matrixCosts;          ///< C.
    Vector costs;                ///< c.
    std::vector<Constraint> constraints;
};

/// How near the solver's point is to a solution. Nothing about it has been checked.
struct Standing {
    double primal = 0;
    double dual = 0;
    double gap = infinity;           ///< The complementarity, as a share of the primal value.
    double infeasibility = infinity; ///< What the unmet constraints are worth, likewise.
};

class Solver {
public:
    explicit Solver(const Program& program);
    Solver(const Solver& other);
    Solver& operator=(const Solver&) = delete;
    ~Solver();

    /// Returns false, and stays where it is, once rounding leaves no way forward. It aims no further
    /// along the central path than `leastProduct`.
    bool step(const Task& task, double leastProduct = 0);
    /// Steps until the gap and the infeasibility are within `tolerance`, and returns whether they are.
    bool solve(double tolerance, const Task& task);
    /// Takes in more constraints without starting again. Each starts with the given positive slack.
    void add(const std::vector<Constraint>& constraints, const Vector& slacks);

    /// Changes the program and keeps the point, from which a nearby solution takes few steps.
    void setVectors(const std::vector<Vector>& vectors);
    /// Goes to the point of the central path where primal and dual multiply to `product`, and returns the
    /// maximum of the objective plus `product` times the logarithmic barrier. Unlike the program's value,
    /// that is smooth in the vectors. Nothing if it takes more than `mostSteps`.
    std::optional<double> centre(double product, int mostSteps, const Task& task);

    /// How many products the gap is the sum of.
    [[nodiscard]] std::size_t degree() const;
    /// The derivatives of the Lagrangian by the program's vectors, one after the other. At a solution they
    /// are those of its value, and after `centre` those of what that returns.
    [[nodiscard]] Vector slopes() const;
    [[nodiscard]] Standing standing() const;
    [[nodiscard]] Vector matrix() const;
    [[nodiscard]] Vector variables() const;
    /// The dual weight of each constraint.
    [[nodiscard]] Vector multipliers() const;
    /// X times each of the program's vectors, one after the other.
    [[nodiscard]] Vector products() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace stepscope::sdp
