// Mehrotra's predictor–corrector method on the equations of newton_system.h. The rules for the next μ and for
// the length of a step are those of SDPT3 (Toh, Todd and Tütüncü 1999). The tests for infeasibility are those
// of CSDP (Borchers 1999).
#include "core/sdp/semidefinite_solver.h"

#include "core/base/invariant.h"
#include "core/base/text.h"
#include "core/sdp/newton_system.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace stepscope::sdp {
namespace {

/// X starts as this multiple of the identity, since the method does best from above the solution.
constexpr double primalStart = 10;
/// If neither side can go even this share of its Newton step, the direction is only rounding errors.
constexpr double shortestStep = 1e-6;
/// A ray whose equations hold to this share of its objective counts as a sign that there is no optimum.
constexpr double rayTolerance = 1e-9;
/// The same, once the solver has stalled. Along a ray the point soon grows too large for another step.
constexpr double stalledRayTolerance = 1e-6;
/// Below this gap the Schur matrix is so ill-conditioned that a direction needs iterative refinement.
constexpr double refineBelowGap = 1e-3;

Vector listOf(const double* values, Index count) {
    return {values, values + count};
}

struct StepLengths {
    double primal;
    double dual;

    [[nodiscard]] double shorter() const { return std::min(primal, dual); }
};

} // namespace

struct Solver::State {
    std::shared_ptr<const ConstraintMap> map;
    FactoredVector primal;
    VectorXd w;
    FactoredVector dual;
    VectorXd y;
    Vector influences;

    [[nodiscard]] const ConeVector& x() const { return primal.vector(); }
    [[nodiscard]] const ConeVector& z() const { return dual.vector(); }
    [[nodiscard]] double mu() const { return x().dot(z()) / static_cast<double>(x().degree()); }
    [[nodiscard]] double primalValue() const { return map->costs().dot(x()) + map->freeCosts().dot(w); }
    [[nodiscard]] Residuals residuals() const { return {*map, x(), w, z(), y}; }
    [[nodiscard]] NewtonSystem system(const Task& task) const {
        return {*map, x(), dual.inverse(), residuals(), task};
    }
    [[nodiscard]] StepLengths longestSteps(const Iterate& direction) const {
        if (!direction.finite())
            return {0, 0};
        return {primal.longestStep(direction.x), dual.longestStep(direction.z)};
    }

    /// Takes the full step, or goes most of the way to the boundary. False if it cannot move.
    bool move(const Iterate& direction, const StepLengths& longest) {
        if (!(std::max(longest.primal, longest.dual) > shortestStep))
            return false;
        const double share = 0.9 + (0.08 * std::min(longest.shorter(), 1.0));
        const double primalLength = std::min(share * longest.primal, 1.0);
        const double dualLength = std::min(share * longest.dual, 1.0);
        FactoredVector nextPrimal(x().moved(primalLength, direction.x));
        FactoredVector nextDual(z().moved(dualLength, direction.z));
        if (!nextPrimal.inside() || !nextDual.inside())
            return false;
        primal = std::move(nextPrimal);
        dual = std::move(nextDual);
        w += primalLength * direction.w;
        y += dualLength * direction.y;
        return true;
    }

    void noteInfluences(const VectorXd& diagonal) {
        influences.clear();
        Index slack = std::ssize(map->program().costs);
        for (Index k = 0; const Constraint& constraint : map->program().constraints) {
            influences.push_back(
                constraint.equality ? infinity : (diagonal[k] * z().numbers[slack] / x().numbers[slack]) - 1);
            slack += constraint.equality ? 0 : 1;
            ++k;
        }
    }

    /// One predictor and corrector, which aim at no μ below `leastMu`. False if it cannot move.
    bool step(double leastMu, const Task& task) {
        const NewtonSystem newton = system(task);
        noteInfluences(newton.diagonal());
        Iterate direction = newton.direction(0);
        if (!direction.finite())
            return false;
        const StepLengths longest = longestSteps(direction);
        const StepLengths predicted{std::min(longest.primal, 1.0), std::min(longest.dual, 1.0)};
        // The more the predictor would reduce the gap, the less the corrector aims back at the central path.
        const double gap = x().dot(z());
        const double reduction =
            x().moved(predicted.primal, direction.x).dot(z().moved(predicted.dual, direction.z)) / gap;
        const double power = std::max(1.0, 3 * predicted.shorter() * predicted.shorter());
        newton.correct(direction, std::max(mu() * std::pow(std::clamp(reduction, 0.0, 1.0), power), leastMu));
        for (int pass = gap < refineBelowGap * std::abs(primalValue()) ? 3 : 1; pass > 0; --pass)
            newton.meetConstraints(direction);
        return move(direction, longestSteps(direction));
    }

    /// Whether the point has become a ray that shows the program to have no optimum.
    [[nodiscard]] std::optional<Status> rayStatus(const Residuals& left, double tolerance) const {
        // A*(y) ⪰ 0 and Fᵀy = 0 with b·y < 0 contradict the constraints.
        const double dualDefect =
            left.dual.moved(1, map->costs()).norm() + (map->freeCosts() - left.free).norm();
        if (dualDefect < -tolerance * map->bounds().dot(y))
            return Status::Infeasible;
        // A(X) + F w = 0 with a positive objective can be added to any feasible point, again and again.
        if ((map->bounds() - left.primal).norm() < tolerance * primalValue())
            return Status::Unbounded;
        return std::nullopt;
    }

    [[nodiscard]] Accuracy accuracy(const Residuals& left, double leastValue) const {
        const double size = std::max(std::abs(primalValue()), leastValue);
        const double worth = left.primal.cwiseAbs().dot(y.cwiseAbs()) + left.dual.absoluteDot(x()) +
                             left.free.cwiseAbs().dot(w.cwiseAbs());
        return {primalValue(), map->bounds().dot(y), x().dot(z()) / size, worth / size};
    }

    /// A residual whose multiplier is 0 is worth nothing, so the residuals themselves must be small too.
    [[nodiscard]] bool feasible(const Residuals& left, double tolerance) const {
        return left.primal.norm() <= tolerance * (1 + map->bounds().norm() + x().norm()) &&
               left.dual.norm() + left.free.norm() <= tolerance * (1 + map->costs().norm() + z().norm());
    }

    void setNumbers(VectorXd primalNumbers, VectorXd dualNumbers) {
        influences.clear();
        primal = FactoredVector({x().blocks, std::move(primalNumbers)});
        dual = FactoredVector({z().blocks, std::move(dualNumbers)});
        STEPSCOPE_ASSERT(x().numbers.size() == map->costs().numbers.size() && y.size() == map->count());
    }
};

std::string_view statusName(Status status) {
    static constexpr std::array names{"solved",  "infeasible", "unbounded",
                                      "stalled", "step limit", "stopped"};
    return names.at(static_cast<std::size_t>(status));
}

Solver::Solver(Program program) {
    const auto map = std::make_shared<const ConstraintMap>(std::move(program));
    // The multiplier of an inequality equals the Z of its slack, which starts at 1.
    VectorXd y(map->count());
    std::ranges::transform(map->program().constraints, y.data(),
                           [](const Constraint& constraint) { return constraint.equality ? 0.0 : 1.0; });
    state_ = std::make_unique<State>(State{map, FactoredVector(map->costs().identity(primalStart)),
                                           VectorXd::Zero(map->freeCosts().size()),
                                           FactoredVector(map->costs().identity(1)), y});
    STEPSCOPE_ASSERT(degree() > 0);
}

Solver::Solver(const Solver& other) : state_(std::make_unique<State>(*other.state_)) {}
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;
Solver::~Solver() = default;

Status Solver::solve(const SolverSettings& settings, const Task& task, const Observer& observer) {
    // A step has made progress if it brings the error below this share of the least so far.
    static constexpr double progress = 0.9;
    State& state = *state_;
    double leastError = infinity;
    for (int steps = 0, idle = 0;; ++steps) {
        const Residuals left = state.residuals();
        const Accuracy now = state.accuracy(left, settings.leastValue);
        if (settings.log)
            settings.log("step " + std::to_string(steps) + ": primal " + roundedText(now.primalValue, 9) +
                         ", dual " + roundedText(now.dualValue, 9) + ", gap " + roundedText(now.gap, 2) +
                         ", infeasibility " + roundedText(now.infeasibility, 2) + ", " +
                         countText(static_cast<std::size_t>(state.map->count()), "constraint"));
        if (now.error() <= settings.tolerance && state.feasible(left, settings.tolerance))
            return Status::Solved;
        if (const auto status = state.rayStatus(left, rayTolerance))
            return *status;
        idle = now.error() < progress * leastError ? 0 : idle + 1;
        leastError = std::min(leastError, now.error());
        if (steps >= settings.mostSteps)
            return Status::StepLimit;
        if (idle >= settings.patience || !state.primal.inside() || !state.dual.inside() ||
            !state.step(0, task))
            return state.rayStatus(left, stalledRayTolerance).value_or(Status::Stalled);
        if (observer && !observer())
            return Status::Stopped;
    }
}

std::optional<double> Solver::centre(double mu, int mostSteps, const Task& task) {
    // If the boundary blocks more than 70 % of the step, the program has changed too much for this point.
    static constexpr double blockedBelow = 0.3;
    static constexpr double retreat = 0.01;
    // The corrected Newton step has an error of order ‖step‖³, and the Lagrangian only the square of that. So
    // after a step that is 15 times shorter than the way to the boundary, no further centring is needed.
    static constexpr double centredAbove = 15;
    static constexpr double muTolerance = 1e-3;
    State& state = *state_;
    bool retreated = false;
    for (int steps = 0; steps < mostSteps && state.primal.inside() && state.dual.inside(); ++steps) {
        const NewtonSystem newton = state.system(task);
        Iterate direction = newton.direction(mu);
        if (!direction.finite())
            break;
        double longest = state.longestSteps(direction).shorter();
        if (longest > 1) {
            newton.correct(direction, 0);
            newton.meetConstraints(direction);
            longest = state.longestSteps(direction).shorter();
        }
        if (longest < blockedBelow && !std::exchange(retreated, true)) {
            // From further inside the cone, the central path can be followed again.
            state.y += retreat * VectorXd::Ones(state.y.size());
            state.primal = FactoredVector(state.x().moved(1, state.x().identity(retreat)));
            state.dual = FactoredVector(state.z().moved(1, state.z().identity(retreat)));
            while (state.mu() > 2 * mu && ++steps < mostSteps)
                if (!state.primal.inside() || !state.dual.inside() || !state.step(mu, task))
                    return std::nullopt;
            continue;
        }
        if (!state.move(direction, {longest, longest}))
            break;
        if (longest > centredAbove && std::abs((state.mu() / mu) - 1) < muTolerance)
            return state.primalValue() + state.y.dot(state.residuals().primal) +
                   (mu * state.primal.logDeterminant());
    }
    return std::nullopt;
}

void Solver::add(const std::vector<Constraint>& constraints, const Vector& slacks) {
    STEPSCOPE_ASSERT(slacks.size() == constraints.size() &&
                     std::ranges::none_of(constraints, &Constraint::equality));
    State& state = *state_;
    const auto appended = [](const VectorXd& first, const VectorXd& second) {
        VectorXd both(first.size() + second.size());
        both << first, second;
        return both;
    };
    // Each new slack and its multiplier start on the central path.
    const VectorXd fresh = Eigen::Map<const VectorXd>(slacks.data(), std::ssize(slacks));
    const VectorXd multipliers = state.mu() * fresh.cwiseInverse();
    Program program = state.map->program();
    program.constraints.insert(program.constraints.end(), constraints.begin(), constraints.end());
    state.map = std::make_shared<const ConstraintMap>(std::move(program));
    state.y = appended(state.y, multipliers);
    state.setNumbers(appended(state.x().numbers, fresh), appended(state.z().numbers, multipliers));
}

void Solver::keep(const std::vector<bool>& marked) {
    State& state = *state_;
    Program program = state.map->program();
    STEPSCOPE_ASSERT(marked.size() == program.constraints.size());
    std::vector<Index> rows;
    std::vector<Index> numbers(program.costs.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    Index slack = std::ssize(numbers);
    for (Index k = 0; Constraint & constraint : std::exchange(program.constraints, {})) {
        const bool inequality = !constraint.equality;
        STEPSCOPE_ASSERT(inequality || marked[static_cast<std::size_t>(k)]);
        if (marked[static_cast<std::size_t>(k)]) {
            rows.push_back(k);
            if (inequality)
                numbers.push_back(slack);
            program.constraints.push_back(std::move(constraint));
        }
        slack += inequality ? 1 : 0;
        ++k;
    }
    state.map = std::make_shared<const ConstraintMap>(std::move(program));
    state.y = state.y(rows).eval();
    state.setNumbers(state.x().numbers(numbers), state.z().numbers(numbers));
}

void Solver::setVectors(std::vector<Vector> vectors) {
    Program program = state_->map->program();
    program.vectors = std::move(vectors);
    state_->map = std::make_shared<const ConstraintMap>(std::move(program));
}

Accuracy Solver::accuracy(double leastValue) const {
    return state_->accuracy(state_->residuals(), leastValue);
}

std::size_t Solver::degree() const {
    return static_cast<std::size_t>(state_->x().degree());
}

Vector Solver::matrix(std::size_t block) const {
    const MatrixXd& whole = state_->x().blocks.at(block);
    return listOf(whole.data(), whole.size());
}

Vector Solver::variables() const {
    return listOf(state_->x().numbers.data(), std::ssize(state_->map->program().costs));
}

Vector Solver::freeVariables() const {
    return listOf(state_->w.data(), state_->w.size());
}

Vector Solver::multipliers() const {
    return listOf(state_->y.data(), state_->y.size());
}

Vector Solver::influences() const {
    return state_->influences;
}

Vector Solver::products() const {
    const MatrixXd all = timesTransposed(state_->x().blocks.front(), state_->map->vectors().transpose());
    return listOf(all.data(), all.size() - all.rows());
}

Vector Solver::derivativesByVectors() const {
    const MatrixXd all = -state_->map->derivativesByVectors(state_->x(), state_->y);
    return listOf(all.data(), all.size() - all.rows());
}

} // namespace stepscope::sdp
