#pragma once

#include "core/analysis/limit.h"
#include "core/base/capability.h"

// A method's coefficients may change with n, and those for one n are called a row. The "tail" is the method
// that they tend to as n → ∞. For example, a momentum of 0.9·n/(n + 3) has heavy ball with momentum 0.9 as
// its tail. Steps that repeat give a tail with several rows, which repeat too.
//
// The proofs and the searches for counterexamples work on the tail, since the first rows change how fast a
// run starts, but not whether it converges. The tail is derived from the method's formulas
// (core/asymptotics), and never from samples of its rows.
namespace stepscope::proof {

/// x⁺ = −Σ α_j x_j − Σ γ_j ∇f(x_j) − implicit·∇f(x⁺) for L = 1, oldest point first. The α are taken to add up
/// to exactly −1.
struct TailRow {
    Vector alpha;
    Vector gamma;
    double implicit = 0;

    bool operator==(const TailRow&) const = default;
};
using TailRows = std::vector<TailRow>;

struct Tail {
    /// How the method's rows get to those of the tail.
    enum class Approach {
        Exact, ///< The method has these rows from its start.
        Quick, ///< The squares of the differences from them have a finite sum.
        Slow,  ///< The differences only tend to 0.
    };

    TailRows rows; ///< One period, which begins at n = 0.
    Approach approach = Approach::Slow;

    /// Whether the method has one and the same row in every iteration.
    [[nodiscard]] bool constant() const { return rows.size() == 1 && approach == Approach::Exact; }
};

/// For a method whose step a has been multiplied by L, so that L can be taken as 1. There is no
/// tail unless the method's formulas show that its rows have a limit and keep a minimiser in place.
Capability<Tail> tailOf(const Method& method, const Limit& limit, const Task& task);

/// A method that repeats these rows.
Method methodWith(const TailRows& rows);

/// Whether the vector that is measured converges as the points of the gradients do.
bool outputFollowsPoints(const Method& method, const Task& task = Task::unwatched());

} // namespace stepscope::proof
