#include "core/proof/exact_polynomial.h"

#include "core/base/invariant.h"

#include <algorithm>
#include <bit>

namespace stepscope::proof {
namespace {

/// A polynomial is a weighted mean of its Bernstein coefficients on an interval, so it is positive if they
/// are. Otherwise de Casteljau's rule gives the coefficients on the two halves.
bool hasPositiveBernsteinForm(Rationals coefficients, int halvingsLeft) {
    if (std::ranges::all_of(coefficients, [](const Rational& value) { return value > 0; }))
        return true;
    if (halvingsLeft == 0 || coefficients.front() <= 0 || coefficients.back() <= 0)
        return false;
    Rationals left;
    for (std::size_t count = coefficients.size(); count > 0; --count) {
        left.push_back(coefficients.front());
        for (std::size_t k = 0; k + 1 < count; ++k)
            coefficients[k] = (coefficients[k] + coefficients[k + 1]) / 2;
    }
    return hasPositiveBernsteinForm(std::move(left), halvingsLeft - 1) &&
           hasPositiveBernsteinForm(std::move(coefficients), halvingsLeft - 1);
}

} // namespace

ExactPolynomial::ExactPolynomial(Rationals coefficients) : coefficients_(std::move(coefficients)) {
    while (!coefficients_.empty() && coefficients_.back() == 0)
        coefficients_.pop_back();
}

Rational ExactPolynomial::coefficient(std::size_t power) const {
    return power < coefficients_.size() ? coefficients_[power] : Rational(0);
}

Rational ExactPolynomial::at(const Rational& t) const {
    Rational value;
    for (std::size_t k = coefficients_.size(); k-- > 0;)
        value = value * t + coefficients_[k];
    return value;
}

bool ExactPolynomial::isPositiveUpTo(const Rational& end) const {
    static constexpr int mostHalvings = 12;
    // A power of t that divides it does not change its sign.
    Rationals form(std::ranges::find_if(coefficients_, [](const Rational& value) { return value != 0; }),
                   coefficients_.end());
    if (form.empty())
        return false;
    // The Bernstein coefficients are b_i = Σ_k C(i, k) · c_k · endᵏ / C(degree, k).
    const std::size_t degree = form.size() - 1;
    Rational factor = 1;
    for (std::size_t k = 1; k <= degree; ++k) {
        factor *= end * rationalCount(k) / rationalCount(degree + 1 - k);
        form[k] *= factor;
    }
    for (std::size_t first = 1; first <= degree; ++first)
        for (std::size_t k = degree; k >= first; --k)
            form[k] += form[k - 1];
    return hasPositiveBernsteinForm(std::move(form), mostHalvings);
}

ExactPolynomial operator+(const ExactPolynomial& first, const ExactPolynomial& second) {
    Rationals sum = first.coefficients_;
    sum.resize(std::max(sum.size(), second.coefficients_.size()));
    for (std::size_t k = 0; k < second.coefficients_.size(); ++k)
        sum[k] += second.coefficients_[k];
    return ExactPolynomial(std::move(sum));
}

ExactPolynomial operator*(const ExactPolynomial& first, const ExactPolynomial& second) {
    if (first.coefficients_.empty() || second.coefficients_.empty())
        return {};
    Rationals product(first.coefficients_.size() + second.coefficients_.size() - 1);
    for (std::size_t i = 0; i < first.coefficients_.size(); ++i)
        for (std::size_t j = 0; first.coefficients_[i] != 0 && j < second.coefficients_.size(); ++j)
            product[i + j] += first.coefficients_[i] * second.coefficients_[j];
    return ExactPolynomial(std::move(product));
}

ExactPolynomial operator*(const Rational& factor, const ExactPolynomial& polynomial) {
    return ExactPolynomial(Rationals{factor}) * polynomial;
}

ExactPolynomial operator-(const ExactPolynomial& first, const ExactPolynomial& second) {
    return first + (Rational(-1) * second);
}

// Laplace's expansion along the last row. The bits of `columns` choose k columns, and `determinants[columns]`
// is the determinant of those columns in the first k rows. The leading minors are at 1, 11, 111, … in binary.
ExactPolynomials leadingMinors(const ExactPolynomials& matrix, std::size_t order) {
    STEPSCOPE_ASSERT(matrix.size() == order * order && order <= 8);
    ExactPolynomials determinants{ExactPolynomial(Rationals{1})};
    ExactPolynomials minors;
    for (unsigned columns = 1; columns < 1U << order; ++columns) {
        const auto row = static_cast<std::size_t>(std::popcount(columns) - 1);
        ExactPolynomial sum;
        for (std::size_t j = 0; j < order; ++j)
            if (((columns >> j) & 1U) != 0)
                sum = (matrix[(row * order) + j] * determinants[columns ^ (1U << j)]) - sum;
        determinants.push_back(sum);
        if (std::has_single_bit(columns + 1))
            minors.push_back(sum);
    }
    return minors;
}

} // namespace stepscope::proof
