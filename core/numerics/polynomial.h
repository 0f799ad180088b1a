#pragma once

#include <array>
#include <complex>
#include <vector>

namespace stepscope {

using Complex = std::complex<double>;

/// Σ coefficients[j] zʲ, of degree at most 8.
struct Polynomial {
    std::size_t degree = 0;
    std::array<Complex, 9> coefficients{};

    [[nodiscard]] Complex at(Complex z) const;
    /// Closed forms to degree 2, a balanced companion matrix above. A vanishing leading coefficient
    /// gives a root at infinity.
    [[nodiscard]] std::vector<Complex> roots() const;
    [[nodiscard]] Complex slopeAt(Complex z) const;
    /// How far the rounding of the coefficients may have moved this root: next to nothing for a simple one.
    [[nodiscard]] double uncertaintyOf(Complex root) const;
    /// The largest |z| among the roots.
    [[nodiscard]] double rootModulus() const;
    /// Whether every root has |z| < radius, by the Schur–Cohn reduction: far cheaper than finding them.
    [[nodiscard]] bool rootsWithin(double radius) const;
};

} // namespace stepscope
