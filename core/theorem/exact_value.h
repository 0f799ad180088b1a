#pragma once

#include "core/theorem/polynomial.h"

#include <string>

namespace stepscope::theorem {

/// A sequence in k = 0, 1, 2, …, as a quotient of polynomials in k and θ. What is said about it holds for
/// every k, and not only for large ones. Where a result cannot be had with certainty, `NotExact` is thrown.
class ExactValue {
public:
    ExactValue() = default;
    // Both are implicit, as a number is a sequence.
    ExactValue(const Rational& constant) : top_(constant) {}
    ExactValue(int constant) : top_(constant) {}
    explicit ExactValue(ThetaPolynomial polynomial) : top_(std::move(polynomial)) {}
    /// slope·k + offset.
    static ExactValue line(const Rational& slope, const Rational& offset);
    /// θ at an index that is a small whole number, or k plus one.
    static ExactValue theta(const ExactValue& index);

    /// Whether it is written as 0. `isZero` finds every other 0 too, but takes longer.
    [[nodiscard]] bool isPlainZero() const { return top_.terms().empty(); }
    [[nodiscard]] bool isZero() const { return top_.reduced().terms().empty(); }
    [[nodiscard]] bool isPositive() const { return positivity() > 0; }
    [[nodiscard]] bool isNeverNegative() const { return positivity() >= 0; }
    [[nodiscard]] std::optional<Rational> constant() const;
    /// The slope and the offset.
    [[nodiscard]] std::optional<std::pair<Rational, Rational>> asLine() const;
    [[nodiscard]] ExactValue squareRoot() const;
    /// As a formula in n = k + `first`, which Python can parse.
    [[nodiscard]] std::string formula(long first) const;

    friend ExactValue operator+(const ExactValue& first, const ExactValue& second);
    friend ExactValue operator*(const ExactValue& first, const ExactValue& second);
    friend ExactValue operator/(const ExactValue& first, const ExactValue& second);

private:
    /// Each is positive for every k, and has its exponent beside it.
    using Factors = std::map<ThetaPolynomial, int>;

    [[nodiscard]] int positivity() const;
    /// The numerator over a multiple of the denominator.
    [[nodiscard]] ThetaPolynomial topOver(const Factors& common) const;

    ThetaPolynomial top_;
    Factors bottom_;
};

ExactValue operator-(const ExactValue& first, const ExactValue& second);
ExactValue exactPower(const ExactValue& base, long exponent);
ExactValue largerOf(const ExactValue& first, const ExactValue& second);

} // namespace stepscope::theorem
