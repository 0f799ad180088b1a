#pragma once

#include "core/proof/counterexample.h"

// Does a method converge on every function of a class, for n → ∞? The answer is yes with a proof, no with a
// counterexample, or unknown. Everything here is for L = 1 and a method whose scale is La.
namespace stepscope {

namespace theorem {
struct Theorem;
}

enum class Converges { Unknown, Yes, No };

/// "unknown", "yes" or "no".
std::string verdictKey(Converges answer);

struct ConvergenceSpec {
    enum class Effort {
        Full,
        Map,      ///< For one of many cells: a rough rate, and the cheapest counterexample.
        RateOnly, ///< Only a linear rate is looked for.
        AnyProof, ///< Only whether there is a proof.
    };

    double convexity = 0; ///< q = m/L, below 1.
    Effort effort = Effort::Full;
};

struct Convergence {
    Converges answer = Converges::Unknown;
    /// A sentence that says what was shown or tried, and what it covers.
    std::string reason;
    std::optional<double> rate;  ///< ‖x_n − x*‖ = O(ρⁿ).
    std::optional<double> power; ///< f(x_n) − f* = O(n^−p).
    std::optional<proof::Counterexample> counterexample;
    /// Writes a Python script that checks the proof again. Empty if there is none.
    std::function<std::string()> script;
    /// Set if the proof is a theorem with a constant. `RunAnalyses::theorem` looks for one in other cases.
    std::shared_ptr<const theorem::Theorem> theorem{};

    /// `why` is the end of a sentence.
    static Convergence unknown(const std::string& why);
};

/// For a linear method with rows.
Convergence convergenceOf(const Method& method, const Limit& limit, const ConvergenceSpec& spec,
                          const Task& task);

/// For a linear method with an adaptive restart. The answer is never yes.
Convergence convergenceWithRestart(const Method& method, Restart restart, const ConvergenceSpec& spec,
                                   const Task& task);

/// The answer no, if the linear method grows without end on these two slopes. Otherwise nothing.
std::optional<Convergence> refutationOn(proof::Slopes slopes, const Method& method, const Limit& limit,
                                        Restart restart, const ConvergenceSpec& spec, const Task& task);

/// The "reach" of a method is La, its step in units of 1/L. This returns nearly the largest reach that has a
/// proof, whatever the method's own scale is. It is found by bisection from the stability limit down, so a
/// smaller step need not have a proof too.
std::optional<double> provedReach(const Method& method, const Limit& limit, double convexity,
                                  const Task& task);
/// The same for any test of whether a reach has a proof.
std::optional<double> provedReach(const Limit& limit, const std::function<bool(double)>& isProved);

/// Rounded up, with two digits more than it takes to tell it from 1.
std::string rateText(double rate);
/// "convex f" or "strongly convex f with m/L = 0.01".
std::string classText(double convexity);
/// "quadratic", "two-slopes" or "cycle".
std::string witnessKey(proof::Counterexample::Kind kind);

} // namespace stepscope
