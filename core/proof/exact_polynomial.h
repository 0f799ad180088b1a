#pragma once

#include "core/proof/exact.h"

namespace stepscope::proof {

/// Σ coefficients[k]·tᵏ.
class ExactPolynomial {
public:
    ExactPolynomial() = default;
    explicit ExactPolynomial(Rationals coefficients);

    /// Without zeros at the end, so empty for 0.
    [[nodiscard]] const Rationals& coefficients() const { return coefficients_; }
    [[nodiscard]] Rational coefficient(std::size_t power) const;
    [[nodiscard]] Rational at(const Rational& t) const;
    /// Whether it is positive for 0 < t ≤ end. A yes is always right.
    [[nodiscard]] bool isPositiveUpTo(const Rational& end) const;

    friend ExactPolynomial operator+(const ExactPolynomial& first, const ExactPolynomial& second);
    friend ExactPolynomial operator*(const ExactPolynomial& first, const ExactPolynomial& second);
    friend ExactPolynomial operator*(const Rational& factor, const ExactPolynomial& polynomial);
    friend ExactPolynomial operator-(const ExactPolynomial& first, const ExactPolynomial& second);

private:
    Rationals coefficients_;
};

using ExactPolynomials = std::vector<ExactPolynomial>;

/// The determinants of the upper left corners of a small matrix, which is given row after row.
ExactPolynomials leadingMinors(const ExactPolynomials& matrix, std::size_t order);

} // namespace stepscope::proof
