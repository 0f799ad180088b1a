// Finds the widest margin t of margin.h with the semidefinite solver. Column j of the matrix `table` holds
// the conditions for the j-th unit vector, and `identity` holds 1 for each number and I for each matrix. So
// the problem is
//
//     maximise t   subject to   table·z − t·identity ⪰ 0,   identity·(table·z) = Σ identity.
//
// `MarginSearch::widest` takes four steps.
//
//  1. It rescales the conditions: each number is multiplied by a positive unit, and each matrix M becomes
//     U·M·Uᵀ. That changes the margin, but not its sign. For example, M = diag(1, 1e-12) has a margin that
//     the solver cannot tell from 0, but U = diag(1, 1e6) turns it into I.
//  2. It makes the columns orthonormal, since nearly parallel columns cost the solver its accuracy.
//  3. It solves, roughly at first, and stops as soon as the sign of t is clear.
//  4. It converts the result back to the caller's z and units.
//
// All this is in floating point, so it proves nothing yet. The callers check z again in exact arithmetic.
#include "core/proof/margin.h"

#include "core/base/invariant.h"
#include "core/sdp/semidefinite_solver.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace stepscope::proof {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// With more unknowns, making the columns orthogonal costs too much, since it fills in their zeros.
constexpr Index mostOrthogonalised = 120;
/// A column that is this near to the span of those before it adds only rounding errors.
constexpr double dependentColumn = 1e-11;
/// The solver cannot tell a margin below this from 0.
constexpr double leastWidth = 1e-9;

/// Calls `visit` with the index, the first place and the order of each matrix.
template <class Visit>
void forEachMatrix(const ConditionShape& shape, const Visit& visit) {
    auto first = static_cast<Index>(shape.numbers);
    for (std::size_t block = 0; block < shape.orders.size(); ++block) {
        const auto order = static_cast<Index>(shape.orders[block]);
        visit(block, first, order);
        first += order * order;
    }
}

/// The conditions in which each number is 1 and each matrix is I.
VectorXd identityOf(const ConditionShape& shape, Index size) {
    VectorXd identity = VectorXd::Ones(size);
    forEachMatrix(shape, [&](std::size_t, Index first, Index order) {
        identity.segment(first, order * order) = MatrixXd::Identity(order, order).reshaped();
    });
    return identity;
}

bool allPositive(const ConditionShape& shape, const VectorXd& values) {
    bool positive = values.allFinite() && (values.head(static_cast<Index>(shape.numbers)).array() > 0).all();
    forEachMatrix(shape, [&](std::size_t, Index first, Index order) {
        positive = positive &&
                   Eigen::LLT<MatrixXd>(MatrixXd::Map(&values[first], order, order)).info() == Eigen::Success;
    });
    return positive;
}

/// Makes the columns orthonormal by Gram–Schmidt, and drops those that depend on others. The second pass
/// removes the rounding errors of the first. The columns of a large table are only scaled to length 1.
/// Returns the matrix that turns weights of the new columns into weights of the old ones.
MatrixXd orthonormalise(MatrixXd& table) {
    MatrixXd back = MatrixXd::Identity(table.cols(), table.cols());
    Index kept = 0;
    for (Index j = 0; j < table.cols(); ++j) {
        const double before = table.col(j).norm();
        for (int pass = 0; pass < 2 && table.cols() <= mostOrthogonalised; ++pass) {
            for (Index i = 0; i < kept; ++i) {
                const double share = table.col(i).dot(table.col(j));
                table.col(j) -= share * table.col(i);
                back.col(j) -= share * back.col(i);
            }
        }
        if (const double after = table.col(j).norm(); after > dependentColumn * before) {
            table.col(kept) = table.col(j) / after;
            back.col(kept++) = back.col(j) / after;
        }
    }
    table.conservativeResize(Eigen::NoChange, kept);
    return back.leftCols(kept);
}

/// The constraint ⟨column, X⟩ = 0 on the solver's unknown X. Only the lower triangles are listed, so an entry
/// off the diagonal is doubled.
sdp::Constraint equalityFor(const ConditionShape& shape, const VectorXd& column) {
    sdp::Constraint constraint{.equality = true};
    for (std::size_t i = 0; i < shape.numbers; ++i)
        if (const double value = column[static_cast<Index>(i)]; value != 0)
            constraint.terms.push_back({i, value});
    forEachMatrix(shape, [&](std::size_t block, Index first, Index order) {
        for (Index i = 0; i < order; ++i)
            for (Index j = 0; j <= i; ++j)
                if (const double value = column[first + (i * order) + j]; value != 0)
                    constraint.entries.push_back({block, static_cast<std::size_t>(i),
                                                  static_cast<std::size_t>(j), i == j ? value : 2 * value});
    });
    return constraint;
}

/// The program whose dual is the problem at the top of this file. It has one equality for each z_j and one
/// for t, so the solver's multipliers are z and then t, and its value is −t. In the dual, the one free
/// variable becomes the equation that fixes the mean of the diagonal.
sdp::Program marginProgram(const ConditionShape& shape, const MatrixXd& table, const VectorXd& identity) {
    sdp::Program program{
        .orders = shape.orders, .costs = Vector(shape.numbers), .freeCosts = {identity.sum()}};
    for (Index j = 0; j < table.cols(); ++j)
        program.constraints.emplace_back(equalityFor(shape, table.col(j))).freeTerms = {
            {0, identity.dot(table.col(j))}};
    program.constraints.emplace_back(equalityFor(shape, -identity)).bound = -1;
    return program;
}

} // namespace

MarginSearch::MarginSearch(ConditionShape shape) : shape_(std::move(shape)), numberUnits_(shape_.numbers, 1) {
    forEachMatrix(shape_, [this](std::size_t, Index, Index order) {
        MatrixXd::Map(matrixUnits_.emplace_back(order * order).data(), order, order).setIdentity();
    });
}

void MarginSearch::changeUnits(double* values, bool adjoint) const {
    std::transform(numberUnits_.begin(), numberUnits_.end(), values, values, std::multiplies());
    forEachMatrix(shape_, [&](std::size_t block, Index first, Index order) {
        MatrixXd unit = MatrixXd::Map(matrixUnits_[block].data(), order, order);
        if (adjoint)
            unit.transposeInPlace();
        auto matrix = MatrixXd::Map(values + first, order, order);
        const MatrixXd half = unit.lazyProduct(matrix);
        matrix = half.lazyProduct(unit.transpose());
    });
}

void MarginSearch::takeUnitsFrom(const Conditions& values) {
    // A condition that the point misses is measured by how far it misses. The others keep their own sizes.
    static constexpr double leastShare = 1e-13;
    Conditions sizes = values;
    const auto numbers = static_cast<Index>(shape_.numbers);
    auto all = VectorXd::Map(sizes.data(), std::ssize(sizes));
    all.head(numbers) = all.head(numbers).cwiseAbs().cwiseMax(leastShare * all.lpNorm<Eigen::Infinity>());
    forEachMatrix(shape_, [&](std::size_t, Index first, Index order) {
        auto matrix = MatrixXd::Map(&sizes[static_cast<std::size_t>(first)], order, order);
        const VectorXd diagonal =
            matrix.diagonal().cwiseAbs().array() + leastShare * matrix.lpNorm<Eigen::Infinity>();
        for (int digits = 13; digits > -6 && Eigen::LLT<MatrixXd>(matrix).info() != Eigen::Success; --digits)
            matrix.diagonal() += std::pow(10.0, -digits) * diagonal;
    });
    adoptUnits(sizes, 0);
}

// As in `marginProgram`, the weights are the solver's multipliers. The first column becomes its cost.
double MarginSearch::leastSecondWeight(const std::vector<Conditions>& columns, const Task& task) {
    MatrixXd table(std::ssize(columns.front()), std::ssize(columns));
    for (Index j = 0; const Conditions& column : columns) {
        std::ranges::copy(column, table.col(j).data());
        changeUnits(table.col(j++).data(), false);
    }
    MatrixXd others = table.rightCols(table.cols() - 2);
    orthonormalise(others);
    const sdp::Constraint cost = equalityFor(shape_, -table.col(0));
    sdp::Program program{
        .orders = shape_.orders, .matrixCosts = cost.entries, .costs = Vector(shape_.numbers)};
    for (const auto& [variable, coefficient] : cost.terms)
        program.costs[variable] = coefficient;
    for (Index j = 0; j < others.cols(); ++j)
        program.constraints.push_back(equalityFor(shape_, others.col(j)));
    program.constraints.emplace_back(equalityFor(shape_, table.col(1).normalized())).bound = 1;
    sdp::Solver solver(std::move(program));
    solver.solve({.tolerance = 3e-3, .leastValue = leastWidth, .mostSteps = 80, .patience = 20}, task);
    return solver.multipliers().back() / table.col(1).norm();
}

Margin MarginSearch::widest(const std::vector<Conditions>& columns, const Task& task) {
    const auto size = std::ssize(columns.front());
    MatrixXd table(size, std::ssize(columns));
    for (Index j = 0; const Conditions& column : columns) {
        STEPSCOPE_ASSERT(std::ssize(column) == size);
        std::ranges::copy(column, table.col(j).data());
        changeUnits(table.col(j++).data(), false);
    }
    lastValues_.clear();
    if (!table.allFinite())
        return {};
    const MatrixXd back = orthonormalise(table);
    const VectorXd identity = identityOf(shape_, size);
    sdp::Solver solver(marginProgram(shape_, table, identity));
    Margin margin;
    VectorXd values;
    // A rough solution nearly always settles the sign.
    for (const double tolerance : {3e-2, 1e-3, 1e-6}) {
        const sdp::Status status = solver.solve({.tolerance = tolerance,
                                                 .leastValue = leastWidth,
                                                 .mostSteps = patient_ ? 80 : 40,
                                                 .patience = patient_ ? 30 : 8},
                                                task);
        const Vector multipliers = solver.multipliers();
        const auto weights = VectorXd::Map(multipliers.data(), table.cols());
        values = table * weights;
        const VectorXd point = back * weights;
        margin = {allPositive(shape_, values), multipliers.back(), {point.begin(), point.end()}};
        if (margin.positive || margin.width < -leastWidth || status != sdp::Status::Solved)
            break;
    }
    // The solver's X holds the Lagrange multipliers of the conditions, and so the derivatives of t by them.
    // The multiple of `identity` is subtracted because a change of the conditions also moves their mean.
    margin.sensitivity = solver.variables();
    for (std::size_t block = 0; block < shape_.orders.size(); ++block)
        std::ranges::copy(solver.matrix(block), std::back_inserter(margin.sensitivity));
    VectorXd::Map(margin.sensitivity.data(), size) -= margin.width / identity.sum() * identity;
    changeUnits(margin.sensitivity.data(), true);
    lastValues_.assign(values.begin(), values.end());
    if (margin.positive)
        adoptUnits(lastValues_, 0);
    return margin;
}

Margin MarginSearch::widestWithRetries(const std::vector<Conditions>& columns, const Task& task) {
    static constexpr int mostRetries = 5;
    // A margin below this is a clear no.
    static constexpr double clearlyNegative = -1e-7;
    static constexpr double shift = 1e-4;
    Margin margin = widest(columns, task);
    for (int retry = 0; retry < mostRetries && !margin.positive && margin.width > clearlyNegative; ++retry) {
        // The last point nearly met the conditions. In its units, those that were near 0 are magnified.
        adoptUnits(lastValues_, shift);
        margin = widest(columns, task);
    }
    return margin;
}

void MarginSearch::adoptUnits(const Conditions& values, double shift) {
    const Index size = std::ssize(values);
    const VectorXd shifted = VectorXd::Map(values.data(), size) + shift * identityOf(shape_, size);
    if (!allPositive(shape_, shifted))
        return;
    // A matrix with the Cholesky factorisation LLᵀ becomes I when U is replaced by L⁻¹U.
    std::transform(numberUnits_.begin(), numberUnits_.end(), shifted.data(), numberUnits_.begin(),
                   std::divides());
    forEachMatrix(shape_, [&](std::size_t block, Index first, Index order) {
        auto unit = MatrixXd::Map(matrixUnits_[block].data(), order, order);
        Eigen::LLT<MatrixXd>(MatrixXd::Map(&shifted[first], order, order)).matrixL().solveInPlace(unit);
    });
}

} // namespace stepscope::proof
