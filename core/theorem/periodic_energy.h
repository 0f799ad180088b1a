#pragma once

#include "core/theorem/repeating.h"

// The inequalities that prove a theorem for a scheme whose weights repeat. The energy V is a quadratic form
// in the vectors that a period starts from and in the slopes of its first passes, plus multiples of the
// values there. V⁺ is the same one period later, and V₀ is V in the first period. With p_i for the point that
// is measured i iterations into a period of I iterations, and with I₀ iterations before the first period:
//
//     for a rate ρ:     V ≥ ‖p_i‖²/ρ^(2i),     V⁺ ≤ ρ^(2I)·V,                 V₀ ≤ K·ρ^(2I₀)·R²;
//     for convex f:     V ≥ 0,                 V⁺ ≤ V − Σ gap at p_i,         V₀ + Σ earlier gaps ≤ K·R².
//
// The first gives ‖p_n‖² ≤ K·ρ^(2n)·R², if the I₀ first iterations have that bound too. The second bounds the
// sum of the gaps from iteration 1 on. See Taylor, Van Scoy and Lessard (2018).
namespace stepscope::theorem {

struct EnergyClaim {
    Rational convexity;
    std::optional<Rational> rate; ///< Without it, the claim is for convex f.
    std::size_t depth = 1;        ///< How many passes' calls V reads.
};

class PeriodicEnergy {
public:
    /// A call, as its pass in the period and its place in that pass.
    using Place = std::pair<std::size_t, std::size_t>;
    /// The unknown multiplies the product of two of V's vectors, or else the value at the call `first`. Those
    /// vectors are the scheme's, and then the slopes at `calls`.
    struct Term {
        std::size_t unknown = 0;
        std::size_t first = 0;
        std::optional<std::size_t> second;
    };

    PeriodicEnergy(RepeatingScheme scheme, EnergyClaim claim);

    [[nodiscard]] const RepeatingScheme& scheme() const { return scheme_; }
    [[nodiscard]] const EnergyClaim& claim() const { return claim_; }
    /// Null if the gap at a measured point cannot be had, since r is not known there.
    [[nodiscard]] const Inequalities* system() const { return complete_ ? &system_ : nullptr; }
    /// The first so many inequalities are about `later`, and the others about `first`.
    [[nodiscard]] std::size_t inequalitiesOfPeriod() const { return ofPeriod_; }
    /// From the start of any period, and from the start of the run.
    [[nodiscard]] const Trail<Rational>& later() const { return later_; }
    [[nodiscard]] const Trail<Rational>& first() const { return first_; }
    [[nodiscard]] const std::vector<Place>& calls() const { return calls_; }
    [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
    /// Whether one inequality bounds the sum over all points of a period, where there would be too many.
    [[nodiscard]] bool boundsSum() const;

private:
    void addEnergy(Inequality& inequality, const Rational& factor, const Trail<Rational>& trail,
                   std::size_t pass) const;
    Form gapsAlong(Trail<Rational>& trail, std::size_t iterations);
    void add(Inequality inequality, const Trail<Rational>& trail);
    void claimRate(const Rational& rate);
    void claimFiniteSum();

    RepeatingScheme scheme_;
    EnergyClaim claim_;
    Trail<Rational> later_;
    Trail<Rational> first_;
    std::vector<Place> calls_;
    std::vector<Term> terms_;
    Inequalities system_;
    std::size_t ofPeriod_ = 0;
    bool complete_ = true;
};

} // namespace stepscope::theorem
