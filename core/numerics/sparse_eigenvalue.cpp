#include "core/data/sparse_rows.h"
#include "core/numerics/eigenvalues.h"

#include <Eigen/SparseCholesky>

namespace stepscope {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

struct Factorisation : Eigen::SimplicialLDLT<Sparse> {
    /// Known once the pattern is analysed.
    [[nodiscard]] double operations() const { return m_nonZerosPerCol.cast<double>().squaredNorm(); }
};

Sparse toEigen(const SparseRows& rows) {
    std::vector<Eigen::Triplet<double>> entries;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            entries.emplace_back(static_cast<int>(row), static_cast<int>(rows.indices[i]), rows.values[i]);
    Sparse matrix(static_cast<Eigen::Index>(rows.columns), static_cast<Eigen::Index>(rows.columns));
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
}

} // namespace

std::optional<double> smallestSemidefiniteEigenvalue(const SparseRows& matrix, double largest) {
    if (matrix.columns > 50'000 || matrix.values.size() > 2'000'000)
        return notANumber;
    const Sparse sparse = toEigen(matrix);
    Factorisation factors;
    // The shift lets a singular matrix through.
    const double shift = 1e-12 * largest;
    factors.setShift(shift);
    factors.analyzePattern(sparse);
    if (factors.operations() > 1e9)
        return notANumber;
    factors.factorize(sparse);
    if (factors.info() != Eigen::Success || factors.vectorD().minCoeff() <= 0)
        return std::nullopt;
    const LinearMap inverse = [&](std::span<const double> in, std::span<double> out) {
        Eigen::Map<Eigen::VectorXd>(out.data(), sparse.rows()) =
            factors.solve(Eigen::Map<const Eigen::VectorXd>(in.data(), sparse.rows()));
    };
    return 1 / largestMagnitudeEigenvalue(inverse, matrix.columns) - shift;
}

} // namespace stepscope
