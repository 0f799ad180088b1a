#include "core/proof/exact.h"

#include "core/base/invariant.h"

#include <algorithm>
#include <array>
#include <optional>
#include <tuple>

namespace stepscope::proof {
namespace {

/// Within 1 of log₂ of a positive number.
long bitsOf(const Rational& value) {
    return static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
           static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
}

Rational timesPowerOfTwo(const Rational& value, long power) {
    const auto size = static_cast<mp_bitcnt_t>(std::abs(power));
    return power >= 0 ? Rational(value << size) : Rational(value >> size);
}

} // namespace

// The entries can have thousands of digits, and an elimination multiplies that by the order. So the matrix is
// first scaled to a diagonal near 2¹²⁸, and rounded down to whole numbers. That changes each entry by less
// than 1, and so each eigenvalue by less than the order, which is then taken off the diagonal. What is left
// is positive definite if all its leading minors are positive. They are the pivots of Bareiss's (1968) form
// of the LDLᵀ factorisation, whose divisions are all exact.
bool isPositiveDefinite(const Rationals& matrix, std::size_t order, const Task& task) {
    static constexpr long keptBits = 128;
    STEPSCOPE_ASSERT(matrix.size() == order * order);
    std::vector<long> shifts;
    std::vector<std::vector<mpz_class>> rows(order);
    for (std::size_t i = 0; i < order; ++i) {
        if (matrix[(i * order) + i] <= 0)
            return false;
        shifts.push_back((keptBits - bitsOf(matrix[(i * order) + i])) / 2);
        for (std::size_t j = 0; j <= i; ++j) {
            STEPSCOPE_ASSERT(matrix[(i * order) + j] == matrix[(j * order) + i]);
            rows[i].push_back(floorOf(timesPowerOfTwo(matrix[(i * order) + j], shifts[i] + shifts[j])));
        }
        rows[i][i] -= rationalCount(order).get_num();
    }
    mpz_class before = 1;
    for (std::size_t k = 0; k < order; ++k) {
        task.throwIfCancelled();
        if (rows[k][k] <= 0)
            return false;
        for (std::size_t i = k + 1; i < order; ++i) {
            for (std::size_t j = k + 1; j <= i; ++j) {
                mpz_class& entry = rows[i][j];
                entry = entry * rows[k][k] - rows[i][k] * rows[j][k];
                mpz_divexact(entry.get_mpz_t(), entry.get_mpz_t(), before.get_mpz_t());
            }
        }
        before = rows[k][k];
    }
    return true;
}

// Gauss–Jordan elimination. An unknown that occurs in few equations is preferred as a pivot, since that keeps
// the fractions short.
Equalities::Equalities(std::vector<Rationals> equations, std::size_t unknowns) : unknowns_(unknowns) {
    for (Rationals& equation : equations) {
        STEPSCOPE_ASSERT(equation.size() == unknowns);
        std::optional<std::tuple<std::ptrdiff_t, double, std::size_t>> best;
        for (std::size_t j = 0; j < unknowns; ++j) {
            if (equation[j] == 0)
                continue;
            const std::tuple rank(
                std::ranges::count_if(equations, [j](const Rationals& other) { return other[j] != 0; }),
                -std::abs(equation[j].get_d()), j);
            best = std::min(best.value_or(rank), rank);
        }
        if (!best)
            continue;
        const std::size_t pivot = pivots_.emplace_back(std::get<2>(*best));
        const Rational divisor = equation[pivot];
        for (Rational& coefficient : equation)
            coefficient /= divisor;
        for (Rationals& other : equations) {
            const Rational factor = other[pivot];
            for (std::size_t j = 0; &other != &equation && factor != 0 && j < unknowns; ++j)
                other[j] -= factor * equation[j];
        }
    }
    std::erase_if(equations, [](const Rationals& equation) {
        return std::ranges::all_of(equation, [](const Rational& coefficient) { return coefficient == 0; });
    });
    equations_ = std::move(equations);
    STEPSCOPE_ASSERT(equations_.size() == pivots_.size());
    for (std::size_t j = 0; j < unknowns; ++j)
        if (std::ranges::count(pivots_, j) == 0)
            free_.push_back(j);
}

Rationals Equalities::solutionFor(const Vector& values) const {
    STEPSCOPE_ASSERT(values.size() == free_.size());
    Rationals solution(unknowns_);
    for (std::size_t i = 0; i < free_.size(); ++i) {
        solution[free_[i]] = values[i];
        for (std::size_t k = 0; k < pivots_.size(); ++k)
            solution[pivots_[k]] -= equations_[k][free_[i]] * solution[free_[i]];
    }
    return solution;
}

Vector Equalities::direction(std::size_t index) const {
    Vector solution(unknowns_);
    solution[free_[index]] = 1;
    for (std::size_t k = 0; k < pivots_.size(); ++k)
        solution[pivots_[k]] = -equations_[k][free_[index]].get_d();
    return solution;
}

} // namespace stepscope::proof
