#pragma once

#include "core/numerics/rational.h"

#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>

namespace stepscope::theorem {

/// Thrown for a formula that exact arithmetic cannot follow.
struct NotExact : std::exception {};

/// A polynomial with exact coefficients, in a whole number k ≥ 0 and in values of FISTA's sequence θ. Those
/// are tied together by θ_0 = 1 and θ_(j+1)² = θ_(j+1) + θ_j².
class ThetaPolynomial {
public:
    /// Variable 0 is k. Variable j is θ_j, and variable `moving` + j is θ_(k+j).
    static constexpr std::size_t moving = 16;
    using Powers = std::array<std::uint8_t, 2 * moving>;

    ThetaPolynomial() = default;
    explicit ThetaPolynomial(const Rational& constant, const Powers& powers = {});
    static ThetaPolynomial variable(std::size_t index);

    [[nodiscard]] const std::map<Powers, Rational>& terms() const { return terms_; }
    [[nodiscard]] bool reads(std::size_t index) const;
    /// The same function without the squares that the recursion of θ removes. It has no terms exactly if the
    /// function is 0 for every k. Two polynomials can be compared term by term if each is reduced beside the
    /// other.
    [[nodiscard]] ThetaPolynomial reduced(const ThetaPolynomial& beside = {}) const;
    /// With `offset` added to one variable.
    [[nodiscard]] ThetaPolynomial shifted(std::size_t index, const Rational& offset) const;
    /// 1 if it is certainly positive for every k, 0 if it is certainly not negative, and otherwise −1.
    [[nodiscard]] int positivity() const;

    bool operator==(const ThetaPolynomial&) const = default;
    bool operator<(const ThetaPolynomial& other) const { return terms_ < other.terms_; }
    friend ThetaPolynomial operator+(ThetaPolynomial first, const ThetaPolynomial& second);
    friend ThetaPolynomial operator*(const ThetaPolynomial& first, const ThetaPolynomial& second);
    friend ThetaPolynomial operator*(const Rational& factor, const ThetaPolynomial& polynomial);

private:
    void add(const Powers& powers, const Rational& coefficient);
    /// Puts `value` for the `degree`-th power of a variable, until no such power is left.
    [[nodiscard]] ThetaPolynomial without(std::size_t index, std::uint8_t degree,
                                          const ThetaPolynomial& value) const;

    std::map<Powers, Rational> terms_;
};

} // namespace stepscope::theorem
