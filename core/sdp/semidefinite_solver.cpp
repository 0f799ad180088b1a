#include "core/sdp/semidefinite_solver.h"

#include "core/sdp/constraint_map.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>

namespace stepscope::sdp {

/// One side of a point or of a move. The primal has X, v and the slacks; the dual has the slack matrix, the
/// reduced costs and the multipliers.
struct Side {
    MatrixXd matrix;
    VectorXd variables;
    VectorXd rows;

    [[nodiscard]] Side moved(double length, const Side& move) const {
        return {matrix + length * move.matrix, variables + length * move.variables,
                rows + length * move.rows};
    }
    [[nodiscard]] double dot(const Side& other) const {
        return matrix.cwiseProduct(other.matrix).sum() + variables.dot(other.variables) +
               rows.dot(other.rows);
    }
    [[nodiscard]] bool finite() const {
        return matrix.allFinite() && variables.allFinite() && rows.allFinite();
    }
};

struct Move {
    Side primal;
    Side dual;
};

namespace {

MatrixXd symmetricPart(const MatrixXd& matrix) {
    return (matrix + matrix.transpose()) / 2;
}

/// A side in the interior of its cone.
class Interior {
public:
    explicit Interior(const Side& side) : side_(side), factor_(side.matrix) {}

    [[nodiscard]] bool valid() const { return factor_.info() == Eigen::Success && side_.finite(); }
    [[nodiscard]] MatrixXd inverse() const {
        return symmetricPart(factor_.solve(MatrixXd::Identity(side_.matrix.rows(), side_.matrix.rows())));
    }

    /// How far the move may go before it leaves the cone.
    [[nodiscard]] double room(const Side& move) const {
        MatrixXd scaled = factor_.matrixL().solve(move.matrix).transpose();
        factor_.matrixL().solveInPlace(scaled);
        double least =
            Eigen::SelfAdjointEigenSolver<MatrixXd>(scaled, Eigen::EigenvaluesOnly).eigenvalues()[0];
        for (const VectorXd Side::* part : {&Side::variables, &Side::rows})
            if ((move.*part).size() > 0)
                least = std::min(least, (move.*part).cwiseQuotient(side_.*part).minCoeff());
        return least < 0 ? -1 / least : infinity;
    }

private:
    const Side& side_;
    Eigen::LLT<MatrixXd> factor_;
};

Vector listOf(const double* values, Index count) {
    return {values, values + count};
}

} // namespace

struct Solver::State {
    ConstraintMap map;
    MatrixXd matrixCosts;
    VectorXd costs;
    Side primal;
    Side dual;
    MatrixXd schur;

    [[nodiscard]] double meanProduct() const {
        return primal.dot(dual) /
               static_cast<double>(primal.matrix.rows() + primal.variables.size() + primal.rows.size());
    }
    [[nodiscard]] VectorXd unmet() const {
        return map.bounds() - map.apply(primal.matrix, primal.variables) - primal.rows;
    }

    /// Adds a change of the dual to the move, with the change of the primal that keeps the products on
    /// course.
    void follow(Move& move, const Side& change, const MatrixXd& inverse) const {
        move.dual = move.dual.moved(1, change);
        move.primal.matrix -= symmetricPart(primal.matrix * change.matrix * inverse);
        move.primal.variables -=
            primal.variables.cwiseQuotient(dual.variables).cwiseProduct(change.variables);
        move.primal.rows -= primal.rows.cwiseQuotient(dual.rows).cwiseProduct(change.rows);
    }

    /// Corrects the move so that it meets the constraints. Doing so again mends the rounding of the first
    /// time.
    void meetConstraints(Move& move, const VectorXd& missing, const MatrixXd& inverse) const {
        VectorXd change = map.apply(move.primal.matrix, move.primal.variables) + move.primal.rows - missing;
        solveFactorised(schur, change);
        follow(move, {map.matrixOf(change), map.variablesOf(change), change}, inverse);
    }
};

Solver::Solver(const Program& program)
    : state_(std::make_unique<State>(State{ConstraintMap(program.vectors, program.costs.size())})) {
    static constexpr double startSize = 10;
    State& state = *state_;
    const Index order = std::ssize(program.vectors.front());
    const Index variables = std::ssize(program.costs);
    state.map.add(program.constraints);
    state.matrixCosts = Eigen::Map<const MatrixXd>(program.matrixCosts.data(), order, order);
    state.costs = Eigen::Map<const VectorXd>(program.costs.data(), variables);
    state.dual = {MatrixXd::Identity(order, order), VectorXd::Ones(variables),
                  VectorXd::Ones(state.map.count())};
    state.primal = state.dual.moved(startSize - 1, state.dual);
}

Solver::Solver(const Solver& other) {
    const State& state = *other.state_;
    state_ =
        std::make_unique<State>(State{state.map, state.matrixCosts, state.costs, state.primal, state.dual});
}

Solver::~Solver() = default;

bool Solver::step(const Task& task) {
    State& state = *state_;
    const Side& primal = state.primal;
    const Side& dual = state.dual;
    const Interior insidePrimal(primal);
    const Interior insideDual(dual);
    if (!insidePrimal.valid() || !insideDual.valid())
        return false;
    const MatrixXd inverse = insideDual.inverse();
    state.map.fillSchur(state.schur, primal.matrix, inverse, primal.variables.cwiseQuotient(dual.variables),
                        task);
    state.schur.diagonal() += primal.rows.cwiseQuotient(dual.rows);
    factorise(state.schur, task);

    // The predictor aims at products of 0 and at both sides' feasibility.
    const VectorXd missing = state.unmet();
    Move move{primal.moved(-2, primal), dual.moved(-1, dual)};
    state.follow(move,
                 {state.map.matrixOf(dual.rows) - state.matrixCosts - dual.matrix,
                  state.map.variablesOf(dual.rows) - state.costs - dual.variables,
                  VectorXd::Zero(dual.rows.size())},
                 inverse);
    state.meetConstraints(move, missing, inverse);
    if (!move.primal.finite() || !move.dual.finite())
        return false;

    // The corrector aims back at the central path, and takes in the predictor's error of second order.

    const double primalLength = std::min(insidePrimal.room(move.primal), 1.0);
    const double dualLength = std::min(insideDual.room(move.dual), 1.0);
    const double share =
        primal.moved(primalLength, move.primal).dot(dual.moved(dualLength, move.dual)) / primal.dot(dual);
    const double target =
        state.meanProduct() * std::pow(std::clamp(share, 0.0, 1.0),
                                       std::max(1.0, 3 * std::pow(std::min(primalLength, dualLength), 2)));
    move.primal.matrix -= symmetricPart(move.primal.matrix * move.dual.matrix * inverse);
    move.primal.variables -=
        move.primal.variables.cwiseProduct(move.dual.variables).cwiseQuotient(dual.variables);
    move.primal.rows -= move.primal.rows.cwiseProduct(move.dual.rows).cwiseQuotient(dual.rows);
    move.primal =
        move.primal.moved(target, {inverse, dual.variables.cwiseInverse(), dual.rows.cwiseInverse()});
    for (int pass = standing().gap < 1e-3 ? 3 : 1; pass > 0; --pass)
        state.meetConstraints(move, missing, inverse);
    if (!move.primal.finite() || !move.dual.finite())
        return false;

    const double primalRoom = insidePrimal.room(move.primal);
    const double dualRoom = insideDual.room(move.dual);
    const double caution = 0.9 + 0.08 * std::min({primalRoom, dualRoom, 1.0});
    Move next{primal.moved(std::min(caution * primalRoom, 1.0), move.primal),
              dual.moved(std::min(caution * dualRoom, 1.0), move.dual)};
    if (!(std::max(primalRoom, dualRoom) > 1e-6) || !Interior(next.primal).valid() ||
        !Interior(next.dual).valid())
        return false;
    state.primal = std::move(next.primal);
    state.dual = std::move(next.dual);
    return true;
}

bool Solver::solve(double tolerance, const Task& task) {
    for (int steps = 0; steps < 200; ++steps) {
        if (const Standing now = standing(); now.gap <= tolerance && now.infeasibility <= tolerance)
            return true;
        if (!step(task))
            break;
    }
    return false;
}

void Solver::add(const std::vector<Constraint>& constraints, const Vector& slacks) {
    State& state = *state_;
    const double product = state.meanProduct();
    const Eigen::Map<const VectorXd> fresh(slacks.data(), std::ssize(slacks));
    state.map.add(constraints);
    for (Side* const side : {&state.primal, &state.dual})
        side->rows.conservativeResize(state.map.count());
    state.primal.rows.tail(fresh.size()) = fresh;
    state.dual.rows.tail(fresh.size()) = product * fresh.cwiseInverse();
}

Standing Solver::standing() const {
    const State& state = *state_;
    const Side& primal = state.primal;
    const Side& dual = state.dual;
    const double value =
        state.matrixCosts.cwiseProduct(primal.matrix).sum() + state.costs.dot(primal.variables);
    const double dualMiss =
        std::abs((state.map.matrixOf(dual.rows) - state.matrixCosts - dual.matrix)
                     .cwiseProduct(primal.matrix)
                     .sum()) +
        (state.map.variablesOf(dual.rows) - state.costs - dual.variables).cwiseAbs().dot(primal.variables);
    const double size = std::max(std::abs(value), 1e-12);
    return {value, state.map.bounds().dot(dual.rows), primal.dot(dual) / size,
            (state.unmet().cwiseAbs().dot(dual.rows) + dualMiss) / size};
}

Vector Solver::matrix() const {
    return listOf(state_->primal.matrix.data(), state_->primal.matrix.size());
}

Vector Solver::variables() const {
    return listOf(state_->primal.variables.data(), state_->primal.variables.size());
}

Vector Solver::multipliers() const {
    return listOf(state_->dual.rows.data(), state_->dual.rows.size());
}

Vector Solver::products() const {
    const MatrixXd all = state_->primal.matrix * state_->map.vectors();
    return listOf(all.data(), all.size() - all.rows());
}

} // namespace stepscope::sdp
