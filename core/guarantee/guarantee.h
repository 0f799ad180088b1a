#pragma once

#include "core/method/method.h"
#include "core/objective/interpolant.h"

// The worst case of a method over all smooth convex functions, by performance estimation (Drori and Teboulle
// 2014; Taylor, Hendrickx and Glineur 2017). Everything here is for L = 1 and ‖x_start − x*‖ = 1, without
// restart.
namespace stepscope {

inline constexpr std::size_t mostGuaranteedIterations = 200;
/// Few enough for an answer in a blink.
inline constexpr std::size_t usualGuaranteedIterations = 20;

enum class Criterion {
    Gap,      ///< f − f*.
    Gradient, ///< ‖∇f‖².
    Distance, ///< ‖x − x*‖².
};

struct Question {
    std::size_t iterations = 1;
    Criterion criterion = Criterion::Gap;
    double convexity = 0; ///< q = m/L, below 1.
};

/// The weight in a proof of the inequality that convexity and smoothness give for f_i from below, by the
/// point j. The minimiser has the index N + 1.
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
    double quadratic = 0; ///< The worst case over the quadratics of the class.

    /// Whether the two bounds agree to three digits.
    [[nodiscard]] bool tight() const { return upper <= lower * (1 + 1e-3) && upper < infinity; }
    /// Whether `function` attains `lower`, and stays within the range of a double when scaled to this L.
    [[nodiscard]] bool hasFunction(double smoothness) const;
};

/// Why the method has no such worst case, as the end of a sentence; empty if it has one.
std::string whyNoGuarantee(const Method& method, std::size_t iterations);

/// For a method that has one.
Guarantee guaranteeOf(const Method& method, const Question& question, const Task& task);

/// What no first-order method beats, where that is known: for the gap on convex functions (Drori 2017), and
/// for the distance on strongly convex ones (Drori and Taylor 2022).
std::optional<double> bestPossible(const Question& question);

/// What a value for L = 1 is multiplied by.
double unitOf(Criterion criterion, double smoothness);

} // namespace stepscope
