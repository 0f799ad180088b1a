#pragma once

#include "core/sdp/semidefinite_solver.h"

#include <Eigen/Core>

namespace stepscope::sdp {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The left sides of the constraints, as a linear map of X and v.
class ConstraintMap {
public:
    ConstraintMap(const std::vector<Vector>& vectors, std::size_t variables);

    void add(const std::vector<Constraint>& constraints);
    void setVectors(const std::vector<Vector>& vectors);
    [[nodiscard]] Index count() const { return sides_.cols(); }
    [[nodiscard]] const MatrixXd& vectors() const { return vectors_; }
    [[nodiscard]] VectorXd bounds() const;

    [[nodiscard]] VectorXd apply(const MatrixXd& matrix, const VectorXd& variables) const;
    // The two parts of the adjoint.
    [[nodiscard]] MatrixXd matrixOf(const VectorXd& multipliers) const;
    [[nodiscard]] VectorXd variablesOf(const VectorXd& multipliers) const;

    /// The derivatives of multipliers · apply(X, v) by the vectors, in columns.
    [[nodiscard]] MatrixXd slopesOf(const MatrixXd& matrix, const VectorXd& multipliers) const;

    /// The lower triangle of the map y ↦ apply(X · matrixOf(y) · Z, ratios ∘ variablesOf(y)). Because of the
    /// constraints' low rank, each entry is four products of numbers from small matrices.
    void fillSchur(MatrixXd& schur, const MatrixXd& x, const MatrixXd& z, const VectorXd& ratios,
                   const Task& task) const;

private:
    MatrixXd vectors_; ///< With a column of zeros at the end, for constraints without `minus`.
    Index variables_;
    std::vector<Constraint> constraints_;
    MatrixXd sides_; ///< weight · (vectors[plus] − vectors[minus]) for each.
};

/// A Cholesky factorisation in place, in the lower triangle, that can be cancelled. Close to a solution the
/// Schur matrix is singular to rounding, so a pivot that is lost in that drops its equation.
void factorise(MatrixXd& schur, const Task& task);

/// Replaces the right-hand side by the solution.
void solveFactorised(const MatrixXd& factor, VectorXd& side);

} // namespace stepscope::sdp
