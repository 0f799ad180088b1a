#pragma once

#include "core/analysis/limit.h"
#include "core/base/capability.h"

// What a method's rows come to as n → ∞, in the form that the proofs and the counterexamples use.
namespace stepscope::proof {

/// x⁺ = −Σ α_j x_j − Σ γ_j ∇f(x_j) for L = 1, oldest point first. The α are taken to add up to exactly −1.
struct TailRow {
    Vector alpha;
    Vector gamma;
};

using TailRows = std::vector<TailRow>;

struct Tail {
    enum class Approach {
        Exact, ///< The method has these rows from its start.
        Quick, ///< The squares of the differences from them have a finite sum.
        Slow,
    };

    TailRows rows; ///< One period, which begins at n = 0.
    Approach approach = Approach::Slow;

    [[nodiscard]] bool constant() const { return rows.size() == 1 && approach == Approach::Exact; }
};

/// For an explicit method whose scale is La. It is absent unless the rows have a limit and keep a minimiser.
Capability<Tail> tailOf(const Method& method, const Limit& limit, const Task& task);

/// A method that repeats these rows.
Method methodWith(const TailRows& rows);

/// Whether the vector that is measured converges as the points of the gradients do. It does if it is a
/// combination of the last few of those points and gradients, with weights that do not grow.
bool outputFollowsPoints(const Method& method);

} // namespace stepscope::proof
