#pragma once

#include "core/method/method.h"

#include <optional>

namespace stepscope {

/// R(z) = ρ(z) − μ σ(z), with ρ = zᵏ + Σ α_j zʲ and σ = Σ (γ_j/a) zʲ. Its roots govern the test
/// equation x' = −λx at μ = −λa.
struct Characteristic {
    std::size_t steps = 1;
    std::array<double, mostSteps + 1> rho{};
    std::array<double, mostSteps + 1> sigma{};
};

Characteristic characteristicAt(const Method& method, std::size_t n);

enum class Tendency { Settles, Grows, Wanders };

/// What becomes of the coefficients as n → ∞.
struct Limit {
    Tendency alpha = Tendency::Settles;
    Tendency gamma = Tendency::Settles;
    Characteristic characteristic; ///< ρ holds if α settles, and σ if γ does.

    [[nodiscard]] bool exists() const { return alpha == Tendency::Settles && gamma == Tendency::Settles; }
    /// "the coefficients grow without bound", and the like.
    [[nodiscard]] std::string whyNot() const;
};

/// Reads the limits off rows at n up to 2⁷², in wide arithmetic.
Limit limitOf(const Method& method);

} // namespace stepscope
