#include "core/sdp/constraint_map.h"

#include <algorithm>
#include <utility>

namespace stepscope::sdp {

ConstraintMap::ConstraintMap(const std::vector<Vector>& vectors, std::size_t variables)
    : vectors_(MatrixXd::Zero(std::ssize(vectors.front()), std::ssize(vectors) + 1)),
      variables_(static_cast<Index>(variables)), sides_(vectors_.rows(), 0) {
    setVectors(vectors);
}

void ConstraintMap::setVectors(const std::vector<Vector>& vectors) {
    for (Index column = 0; const Vector& vector : vectors)
        std::ranges::copy(vector, vectors_.col(column++).data());
    sides_.resize(vectors_.rows(), 0);
    add(std::exchange(constraints_, {}));
}

void ConstraintMap::add(const std::vector<Constraint>& constraints) {
    Index column = count();
    sides_.conservativeResize(Eigen::NoChange, column + std::ssize(constraints));
    for (Constraint constraint : constraints) {
        constraint.minus = constraint.minus.value_or(static_cast<std::size_t>(vectors_.cols() - 1));
        sides_.col(column++) = constraint.weight * (vectors_.col(static_cast<Index>(constraint.plus)) -
                                                    vectors_.col(static_cast<Index>(*constraint.minus)));
        constraints_.push_back(std::move(constraint));
    }
}

VectorXd ConstraintMap::bounds() const {
    VectorXd bounds(count());
    std::ranges::transform(constraints_, bounds.data(), &Constraint::bound);
    return bounds;
}

VectorXd ConstraintMap::apply(const MatrixXd& matrix, const VectorXd& variables) const {
    VectorXd values(count());
    for (Index k = 0; const Constraint& constraint : constraints_) {
        values[k] = matrix.col(static_cast<Index>(constraint.row)).dot(sides_.col(k));
        for (const auto& [variable, coefficient] : constraint.terms)
            values[k] += coefficient * variables[static_cast<Index>(variable)];
        ++k;
    }
    return values;
}

MatrixXd ConstraintMap::matrixOf(const VectorXd& multipliers) const {
    MatrixXd half = MatrixXd::Zero(sides_.rows(), sides_.rows());
    for (Index k = 0; const Constraint& constraint : constraints_) {
        half.col(static_cast<Index>(constraint.row)) += multipliers[k] / 2 * sides_.col(k);
        ++k;
    }
    return half + half.transpose();
}

VectorXd ConstraintMap::variablesOf(const VectorXd& multipliers) const {
    VectorXd sums = VectorXd::Zero(variables_);
    for (Index k = 0; const Constraint& constraint : constraints_) {
        for (const auto& [variable, coefficient] : constraint.terms)
            sums[static_cast<Index>(variable)] += coefficient * multipliers[k];
        ++k;
    }
    return sums;
}

MatrixXd ConstraintMap::slopesOf(const MatrixXd& matrix, const VectorXd& multipliers) const {
    MatrixXd slopes = MatrixXd::Zero(vectors_.rows(), vectors_.cols());
    for (Index k = 0; const Constraint& constraint : constraints_) {
        const VectorXd slope =
            multipliers[k++] * constraint.weight * matrix.col(static_cast<Index>(constraint.row));
        slopes.col(static_cast<Index>(constraint.plus)) += slope;
        slopes.col(static_cast<Index>(*constraint.minus)) -= slope;
    }
    return slopes;
}

void ConstraintMap::fillSchur(MatrixXd& schur, const MatrixXd& x, const MatrixXd& z, const VectorXd& ratios,
                              const Task& task) const {
    // With b the side of a constraint: Xb, then each vector times Xb, and the first again by rows.
    struct Products {
        MatrixXd withRows;
        MatrixXd withVectors;
        MatrixXd bySide;
    };
    const auto productsWith = [&](const MatrixXd& matrix) {
        Products products{matrix * sides_};
        task.throwIfCancelled();
        products.withVectors.noalias() = vectors_.transpose() * products.withRows;
        products.bySide = products.withRows.transpose();
        return products;
    };
    const Products onX = productsWith(x);
    const Products onZ = productsWith(z);

    struct Indices {
        Index row;
        Index plus;
        Index minus;
        double weight;
    };
    std::vector<Indices> all;
    std::vector<std::vector<std::pair<Index, double>>> users(static_cast<std::size_t>(variables_));
    for (const Constraint& constraint : constraints_) {
        for (const auto& [variable, coefficient] : constraint.terms)
            users[variable].emplace_back(std::ssize(all), coefficient);
        all.push_back({static_cast<Index>(constraint.row), static_cast<Index>(constraint.plus),
                       static_cast<Index>(*constraint.minus), constraint.weight});
    }
    schur.resize(count(), count());
    for (Index l = 0; l < count(); ++l) {
        task.throwIfCancelled();
        const Index own = all[static_cast<std::size_t>(l)].row;
        for (Index k = l; k < count(); ++k) {
            const auto [row, plus, minus, weight] = all[static_cast<std::size_t>(k)];
            const double sidesOnX = weight * (onX.withVectors(plus, l) - onX.withVectors(minus, l));
            const double sidesOnZ = weight * (onZ.withVectors(plus, l) - onZ.withVectors(minus, l));
            schur(k, l) =
                (onX.bySide(k, own) * onZ.withRows(row, l) + onX.withRows(row, l) * onZ.bySide(k, own) +
                 sidesOnX * z(row, own) + x(row, own) * sidesOnZ) /
                4;
        }
    }
    for (Index variable = 0; variable < variables_; ++variable)
        for (const auto& [l, first] : users[static_cast<std::size_t>(variable)])
            for (const auto& [k, second] : users[static_cast<std::size_t>(variable)])
                if (k >= l)
                    schur(k, l) += first * second * ratios[variable];
}

void factorise(MatrixXd& schur, const Task& task) {
    static constexpr Index panel = 48;
    const Index size = schur.rows();
    const VectorXd diagonal = schur.diagonal();
    for (Index first = 0; first < size; first += panel) {
        task.throwIfCancelled();
        const Index width = std::min(panel, size - first);
        for (Index k = first; k < first + width; ++k) {
            auto column = schur.col(k).tail(size - k);
            column.noalias() -= schur.block(k, first, size - k, k - first) *
                                schur.row(k).segment(first, k - first).transpose();
            if (column[0] > 4 * epsilon * diagonal[k]) {
                column /= std::sqrt(column[0]);
            } else {
                column.setZero();
                column[0] = 1e100;
            }
        }
        const Index rest = size - first - width;
        if (rest > 0)
            schur.bottomRightCorner(rest, rest)
                .selfadjointView<Eigen::Lower>()
                .rankUpdate(schur.block(first + width, first, rest, width), -1);
    }
}

void solveFactorised(const MatrixXd& factor, VectorXd& side) {
    const Index size = side.size();
    for (Index k = 0; k < size; ++k) {
        side[k] /= factor(k, k);
        side.tail(size - k - 1) -= side[k] * factor.col(k).tail(size - k - 1);
    }
    for (Index k = size - 1; k >= 0; --k)
        side[k] = (side[k] - factor.col(k).tail(size - k - 1).dot(side.tail(size - k - 1))) / factor(k, k);
}

} // namespace stepscope::sdp
