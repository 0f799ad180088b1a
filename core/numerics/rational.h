#pragma once

#include <gmpxx.h>

#include <optional>
#include <vector>

// Fractions without rounding, and the way between them and doubles.
namespace stepscope {

using Rational = mpq_class;
using Rationals = std::vector<Rational>;

/// GMP takes no integer wider than `long`, which has only 32 bits on Windows.
inline Rational rationalCount(std::size_t count) {
    return {static_cast<double>(count)};
}

mpz_class floorOf(const Rational& value);
bool isWhole(const Rational& value);
/// A simple fraction within `tolerance` of `value`: the first convergent of its continued fraction that is so
/// near. For example, 3.14159 with the tolerance 0.01 gives 22/7.
Rational simplestNear(const Rational& value, const Rational& tolerance);
/// The fraction that a finite double was most likely meant to be: 1/10 for 0.1, and 1/3 for 0.333….
Rational rationalOf(double value);
double nearestDouble(const Rational& value);
/// The exponent may be negative unless the base is 0.
Rational wholePower(const Rational& base, long exponent);
/// Nothing unless the root is a fraction.
std::optional<Rational> exactSquareRoot(const Rational& value);

} // namespace stepscope
