#include "core/sdp/cone.h"

#include "core/base/invariant.h"
#include "core/base/numbers.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>

namespace stepscope::sdp {
namespace {

/// The least eigenvalue if it is negative, and otherwise 0. It is rounded down, by at most 0.1 % of itself.
/// This bisects on the signs of the pivots of the tridiagonal form (Golub and Van Loan, "Matrix
/// Computations", 8.4).
double negativeEigenvalue(const MatrixXd& matrix) {
    static constexpr double relativeWidth = 1e-3;
    // A step of 1e9 times the Newton step is as good as an infinite one.
    static constexpr double negligible = 1e-9;
    const Eigen::Tridiagonalization<MatrixXd> reduced(matrix);
    const VectorXd diagonal = reduced.diagonal();
    const VectorXd beside = reduced.subDiagonal();
    const auto allAbove = [&](double shift) {
        double pivot = diagonal[0] - shift;
        for (Index i = 1; i < diagonal.size() && pivot > 0; ++i)
            pivot = diagonal[i] - shift - (beside[i - 1] * beside[i - 1] / pivot);
        return pivot > 0;
    };
    double high = -negligible;
    if (allAbove(high))
        return 0;
    double low = high - (2 * matrix.norm());
    while (low < high * (1 + relativeWidth) && low > -infinity) {
        const double middle = -std::sqrt(-low) * std::sqrt(-high);
        (allAbove(middle) ? low : high) = middle;
    }
    return std::isnan(low) ? -infinity : low;
}

} // namespace

ConeVector ConeVector::identity(double factor) const {
    ConeVector result{{}, VectorXd::Constant(numbers.size(), factor)};
    for (const MatrixXd& block : blocks)
        result.blocks.emplace_back(factor * MatrixXd::Identity(block.rows(), block.cols()));
    return result;
}

ConeVector ConeVector::moved(double length, const ConeVector& direction) const {
    STEPSCOPE_ASSERT(blocks.size() == direction.blocks.size() && numbers.size() == direction.numbers.size());
    ConeVector result{{}, numbers + length * direction.numbers};
    for (std::size_t b = 0; b < blocks.size(); ++b)
        result.blocks.emplace_back(blocks[b] + length * direction.blocks[b]);
    return result;
}

double ConeVector::dot(const ConeVector& other) const {
    double sum = numbers.dot(other.numbers);
    for (std::size_t b = 0; b < blocks.size(); ++b)
        sum += blocks[b].cwiseProduct(other.blocks[b]).sum();
    return sum;
}

double ConeVector::absoluteDot(const ConeVector& other) const {
    double sum = numbers.cwiseProduct(other.numbers).cwiseAbs().sum();
    for (std::size_t b = 0; b < blocks.size(); ++b)
        sum += std::abs(blocks[b].cwiseProduct(other.blocks[b]).sum());
    return sum;
}

bool ConeVector::finite() const {
    return numbers.allFinite() &&
           std::ranges::all_of(blocks, [](const MatrixXd& block) { return block.allFinite(); });
}

Index ConeVector::degree() const {
    Index sum = numbers.size();
    for (const MatrixXd& block : blocks)
        sum += block.rows();
    return sum;
}

ConeVector symmetrisedProduct(const ConeVector& a, const ConeVector& b, const ConeVector& c) {
    ConeVector result{{}, a.numbers.cwiseProduct(b.numbers).cwiseProduct(c.numbers)};
    for (std::size_t i = 0; i < a.blocks.size(); ++i)
        result.blocks.push_back(symmetrisedProduct(a.blocks[i], b.blocks[i], c.blocks[i]));
    return result;
}

FactoredVector::FactoredVector(ConeVector vector)
    : vector_(std::move(vector)), inside_(vector_.finite() && (vector_.numbers.array() > 0).all()) {
    for (std::size_t b = 0; inside_ && b < vector_.blocks.size(); ++b) {
        const Eigen::LLT<MatrixXd> factor(vector_.blocks[b]);
        inside_ = factor.info() == Eigen::Success;
        inverseFactors_.emplace_back(
            factor.matrixL().solve(MatrixXd::Identity(factor.rows(), factor.rows())));
        logDeterminant_ += 2 * factor.matrixLLT().diagonal().array().log().sum();
    }
    logDeterminant_ += vector_.numbers.array().log().sum();
}

ConeVector FactoredVector::inverse() const {
    STEPSCOPE_ASSERT(inside_);
    ConeVector result{{}, vector_.numbers.cwiseInverse()};
    for (const MatrixXd& inverseFactor : inverseFactors_) {
        const MatrixXd transposed = inverseFactor.transpose();
        result.blocks.push_back(timesTransposed(transposed, transposed));
    }
    return result;
}

double FactoredVector::longestStep(const ConeVector& direction) const {
    STEPSCOPE_ASSERT(inside_);
    double least =
        vector_.numbers.size() > 0 ? direction.numbers.cwiseQuotient(vector_.numbers).minCoeff() : 0;
    for (std::size_t b = 0; b < inverseFactors_.size(); ++b) {
        const MatrixXd scaled =
            timesTransposed(timesTransposed(inverseFactors_[b], direction.blocks[b]), inverseFactors_[b]);
        least = std::min(least, negativeEigenvalue(scaled));
    }
    return least < 0 ? -1 / least : infinity;
}

} // namespace stepscope::sdp
