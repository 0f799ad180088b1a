#include "core/sdp/semidefinite_solver.h"

#include "core/sdp/constraint_map.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <utility>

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

    [[nodiscard]] bool finite() const { return primal.finite() && dual.finite(); }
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

    [[nodiscard]] double barrier() const {
        return 2 * factor_.matrixLLT().diagonal().array().log().sum() + side_.variables.array().log().sum() +
               side_.rows.array().log().sum();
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

    [[nodiscard]] Index degree() const {
        return primal.matrix.rows() + primal.variables.size() + primal.rows.size();
    }
    [[nodiscard]] double meanProduct() const { return primal.dot(dual) / static_cast<double>(degree()); }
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

    /// Factorises the Schur matrix, and begins a move that aims at products of 0 and at both sides'
    /// feasibility.
    Move beginMove(const MatrixXd& inverse, const Task& task) {
        map.fillSchur(schur, primal.matrix, inverse, primal.variables.cwiseQuotient(dual.variables), task);
        schur.diagonal() += primal.rows.cwiseQuotient(dual.rows);
        factorise(schur, task);
        Move move{primal.moved(-2, primal), dual.moved(-1, dual)};
        follow(move,
               {map.matrixOf(dual.rows) - matrixCosts - dual.matrix,
                map.variablesOf(dual.rows) - costs - dual.variables, VectorXd::Zero(dual.rows.size())},
               inverse);
        return move;
    }

    void raiseProducts(Move& move, double product, const MatrixXd& inverse) const {
        move.primal =
            move.primal.moved(product, {inverse, dual.variables.cwiseInverse(), dual.rows.cwiseInverse()});
    }

    void correctSecondOrder(Move& move, const MatrixXd& inverse) const {
        move.primal.matrix -= symmetricPart(move.primal.matrix * move.dual.matrix * inverse);
        move.primal.variables -=
            move.primal.variables.cwiseProduct(move.dual.variables).cwiseQuotient(dual.variables);
        move.primal.rows -= move.primal.rows.cwiseProduct(move.dual.rows).cwiseQuotient(dual.rows);
    }

    void retreat(double distance) {
        for (Side* const side : {&primal, &dual}) {
            side->matrix.diagonal().array() += distance;
            side->variables.array() += distance;
            side->rows.array() += distance;
        }
    }

    /// Goes as far along the move as the room on each side allows. False if that is nowhere.
    bool take(const Move& move, double primalRoom, double dualRoom) {
        const double caution = 0.9 + 0.08 * std::min({primalRoom, dualRoom, 1.0});
        Move next{primal.moved(std::min(caution * primalRoom, 1.0), move.primal),
                  dual.moved(std::min(caution * dualRoom, 1.0), move.dual)};
        if (!(std::max(primalRoom, dualRoom) > 1e-6) || !Interior(next.primal).valid() ||
            !Interior(next.dual).valid())
            return false;
        primal = std::move(next.primal);
        dual = std::move(next.dual);
        return true;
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

bool Solver::step(const Task& task, double leastProduct) {
    State& state = *state_;
    const Side& primal = state.primal;
    const Side& dual = state.dual;
    const Interior insidePrimal(primal);
    const Interior insideDual(dual);
    if (!insidePrimal.valid() || !insideDual.valid())
        return false;
    const MatrixXd inverse = insideDual.inverse();
    const VectorXd missing = state.unmet();
    Move move = state.beginMove(inverse, task);
    state.meetConstraints(move, missing, inverse);
    if (!move.finite())
        return false;

    // The corrector aims back at the central path, and takes in the predictor's error of second order.
    const double primalLength = std::min(insidePrimal.room(move.primal), 1.0);
    const double dualLength = std::min(insideDual.room(move.dual), 1.0);
    const double share =
        primal.moved(primalLength, move.primal).dot(dual.moved(dualLength, move.dual)) / primal.dot(dual);
    const double target =
        state.meanProduct() * std::pow(std::clamp(share, 0.0, 1.0),
                                       std::max(1.0, 3 * std::pow(std::min(primalLength, dualLength), 2)));
    state.correctSecondOrder(move, inverse);
    state.raiseProducts(move, std::max(target, leastProduct), inverse);
    for (int pass = standing().gap < 1e-3 ? 3 : 1; pass > 0; --pass)
        state.meetConstraints(move, missing, inverse);
    return move.finite() && state.take(move, insidePrimal.room(move.primal), insideDual.room(move.dual));
}

std::optional<double> Solver::centre(double product, int mostSteps, const Task& task) {
    State& state = *state_;
    bool retreated = false;
    for (int steps = 0; steps < mostSteps; ++steps) {
        const Interior insidePrimal(state.primal);
        const Interior insideDual(state.dual);
        const MatrixXd inverse = insideDual.inverse();
        const VectorXd missing = state.unmet();
        Move move = state.beginMove(inverse, task);
        state.raiseProducts(move, product, inverse);
        state.meetConstraints(move, missing, inverse);
        if (!move.finite())
            break;
        double room = std::min(insidePrimal.room(move.primal), insideDual.room(move.dual));
        if (room > 1) {
            state.correctSecondOrder(move, inverse);
            state.meetConstraints(move, missing, inverse);
            room = move.finite() ? std::min(insidePrimal.room(move.primal), insideDual.room(move.dual)) : 0;
        }
        // Too near the boundary for the change in the program. From further in, the path can be followed
        // again.
        if (room < 0.3 && !std::exchange(retreated, true)) {
            state.retreat(0.01);
            while (state.meanProduct() > 2 * product && ++steps < mostSteps)
                if (!step(task, product))
                    return std::nullopt;
            continue;
        }
        if (!state.take(move, room, room))
            break;
        // So short a move leaves an error of its cube, and the Lagrangian has only the square of that.
        if (room > 15 && std::abs((state.meanProduct() / product) - 1) < 1e-3)
            return standing().primal + state.dual.rows.dot(state.unmet()) +
                   (product * Interior(state.primal).barrier());
    }
    return std::nullopt;
}

void Solver::setVectors(const std::vector<Vector>& vectors) {
    state_->map.setVectors(vectors);
}

std::size_t Solver::degree() const {
    return static_cast<std::size_t>(state_->degree());
}

Vector Solver::slopes() const {
    const MatrixXd all = -state_->map.slopesOf(state_->primal.matrix, state_->dual.rows);
    return listOf(all.data(), all.size() - all.rows());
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
