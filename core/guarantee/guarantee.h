#pragma once

#include "core/method/method.h"
#include "core/objective/interpolant.h"
#include "core/objective/planes.h"

// The worst case of a method over all smooth convex functions, by performance estimation (Drori and Teboulle
// 2014; Taylor, Hendrickx and Glineur 2017). Everything here is for L = 1, without restart.
// estimation.h has the program, upper_bound.h the upper bound, and witness.h the lower bound.
//
// For example, after N steps of size 1 from ‖x_0 − x*‖ ≤ 1, gradient descent has f − f* ≤ 1/(4N + 2), and
// some function attains that. A "term" is a convex function r that is added to f, and used through its prox.
namespace stepscope {

inline constexpr std::size_t mostGuaranteedIterations = 200;
/// Few enough for an answer in a blink.
inline constexpr std::size_t usualGuaranteedIterations = 20;

/// The largest m/L that is used. At 1 the class is a single function, and its inequalities divide by 0.
inline constexpr double mostConvexity = 1 - 1e-6;

enum class Criterion {
    Gap,      ///< f − f*.
    Gradient, ///< ‖∇f‖².
    Distance, ///< ‖x − x*‖².
};

/// What is known about the start.
enum class StartBound {
    Distance, ///< ‖x_0 − x*‖² ≤ 1.
    Gap,      ///< f(x_0) − f* ≤ 1.
};

/// Which worst case is wanted.
struct WorstCaseSpec {
    std::size_t iterations = 1;
    Criterion criterion = Criterion::Gap;
    double convexity = 0; ///< q = m/L, below 1.
    StartBound start = StartBound::Distance;
    /// Over all convex r too, for the method's proximal form. The gap is then that of F = f + r, and the
    /// gradient is the gradient mapping.
    bool term = false;
};

/// Whether the start is within a known distance of the minimiser. A bound on the gap gives none unless q > 0.
inline bool minimiserIsNear(const WorstCaseSpec& spec) {
    return spec.start == StartBound::Distance || spec.convexity > 0;
}

/// The weight that a proof gives to the inequality f_i ≥ f_j + ⟨∇f(x_j), x_i − x_j⟩ + …, which follows from
/// convexity and smoothness. Under a term, the points of r are numbered before those of f. The minimiser
/// comes last.
struct ProofWeight {
    std::size_t i = 0;
    std::size_t j = 0;
    double weight = 0;
};

struct Guarantee {
    /// What the ordinary solver reaches on `function`, so the worst case is at least this. Infinite if it
    /// overflows.
    double lower = 0;
    Triples function; ///< The start is its first point, and the minimiser is the origin.
    /// What `proof` shows, checked apart from the semidefinite solver. Infinite if no proof passed.
    double upper = infinity;
    std::vector<ProofWeight> proof;
    /// The worst case over the quadratics of the class, without a term. Under a term it is NaN for a method
    /// with an output or with a proximal form of its own, since it may then be for other points.
    double quadratic = 0;
    Planes term;                ///< The r that goes with `function`. Empty without a term.
    std::size_t termPoints = 0; ///< How many of the proof's points are those of r.
    std::size_t points = 0;     ///< How many it has in all, without the minimiser.

    /// Whether the two bounds agree to three digits.
    [[nodiscard]] bool tight() const {
        static constexpr double threeDigits = 1e-3;
        return upper <= lower * (1 + threeDigits) && upper < infinity;
    }
    /// Whether `function` attains `lower`, and stays within the range of a double when scaled to this L.
    [[nodiscard]] bool hasFunction(double smoothness) const;
};

/// For a linear method that stays at a minimiser. `RunAnalyses::convex` checks that.
Guarantee guaranteeOf(const Method& method, const WorstCaseSpec& spec, const Task& task);

/// What no first-order method beats, where that is known: for the gap on convex functions (Drori 2017), and
/// for the distance on strongly convex ones (Drori and Taylor 2022).
std::optional<double> bestPossible(const WorstCaseSpec& spec);

/// What a value for L = 1 is multiplied by.
double unitOf(const WorstCaseSpec& spec, double smoothness);

} // namespace stepscope
