#pragma once

#include "core/base/task.h"

#include <Eigen/Core>

namespace stepscope::sdp {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A Bᵀ.
MatrixXd timesTransposed(const MatrixXd& a, const MatrixXd& b);
/// (A B C + (A B C)ᵀ)/2, for symmetric B and C.
MatrixXd symmetrisedProduct(const MatrixXd& a, const MatrixXd& b, const MatrixXd& c);

/// A Cholesky factorisation of a positive semidefinite matrix. Near a solution, the solver's matrices are
/// singular to rounding. So where a pivot is lost in rounding, its unknown is set to 0 (Wright, "Modified
/// Cholesky factorizations in interior-point algorithms for linear programming", 1999).
class SemidefiniteCholesky {
public:
    /// Reads only the lower triangle.
    SemidefiniteCholesky(MatrixXd matrix, const Task& task);

    [[nodiscard]] VectorXd solve(VectorXd side) const;

private:
    void factorise(Index first, Index width, const VectorXd& diagonal, const Task& task);

    MatrixXd factor_;
};

} // namespace stepscope::sdp
