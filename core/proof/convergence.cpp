// Decides whether a method converges on every function of a class. A row holds the coefficients of one
// iteration, and the tail is what the rows tend to as n → ∞ (see tail.h). A full search tries the following
// in order, and stops at the first that succeeds.
//
//  1. A quadratic on which the method fails.
//  2. A proof of a linear rate, if the class is strongly convex (periodic_proof.h).
//  3. A proof that f − f* = O(n^−p) (power_proof.h).
//  4. A proof that the gaps f − f* have a finite sum (periodic_proof.h).
//  5. Another function on which the method fails: two slopes, and then a cycle (counterexample.h).
#include "core/proof/convergence.h"

#include "core/analysis/absolute_stability.h"
#include "core/asymptotics/late_rows.h"
#include "core/method/capabilities.h"
#include "core/proof/periodic_search.h"
#include "core/proof/power_search.h"
#include "core/proof/proof_script.h"

#include <algorithm>

namespace stepscope {
namespace {

using Effort = ConvergenceSpec::Effort;
using proof::Counterexample;
using proof::Tail;

/// Below this m/L a rate is too near to 1 to be found, and the proofs for convex functions are used.
constexpr double leastConvexityForRate = 1e-10;

proof::FailureSearch failureSearchFor(const Method& method, const ConvergenceSpec& spec, const Task& task) {
    return {method, spec.convexity, spec.effort == Effort::Map ? 50'000U : 1'000'000U, task};
}

std::string curvatureText(double share) {
    return share == 1 ? "L" : roundedText(share, 6) + " L";
}

Convergence refutedBy(Counterexample found, bool restarts) {
    const std::string ending = found.divergesAt ? "diverges at iteration " + countText(*found.divergesAt)
                                                : "does not tend to the minimiser";
    Convergence result{Converges::No};
    switch (found.kind) {
    case Counterexample::Kind::Quadratic:
        result.reason =
            "On the quadratic with curvature " + curvatureText(found.right) + ", it " + ending + ".";
        if (found.divergesAt && !restarts)
            result.reason += " Any error keeps growing there, even one from rounding.";
        break;
    case Counterexample::Kind::TwoSlopes:
        result.reason = "On the function with curvature " + curvatureText(found.right) +
                        " to the right of its minimiser and " + curvatureText(found.left) +
                        " to the left, it " + ending + ".";
        break;
    case Counterexample::Kind::Cycle:
        result.reason = "On some " + classText(found.cycle.strongConvexity) + ", it goes round " +
                        countText(found.cycle.values.size() - 1, "point") +
                        " for ever, if its history starts on that cycle.";
        break;
    }
    if (restarts)
        result.reason += " Each restart repeats the growth.";
    result.counterexample = std::move(found);
    return result;
}

/// Tries the proofs and the searches for counterexamples on one method and one class of functions.
class ConvergenceJudge {
public:
    ConvergenceJudge(const Method& method, const Limit& limit, const Tail& tail, const ConvergenceSpec& spec,
                     const Task& task)
        : method_(method), tail_(tail), spec_(spec), task_(task),
          search_(failureSearchFor(method, spec, task)),
          worst_(proof::worstEigenvalue(limit.characteristic, method.scale(), spec.convexity)) {}

    Convergence judge() {
        const bool seeksFailure = spec_.effort == Effort::Full || spec_.effort == Effort::Map;
        if (auto found = seeksFailure ? proof::failingQuadratic(search_, tail_, worst_) : std::nullopt)
            return refutedBy(std::move(*found), false);
        if (worst_.modulus > 1 + doubleRootSplit)
            return Convergence::unknown("its limit is unstable on a quadratic, but no run of " +
                                        countText(search_.mostIterations, "iteration") + " showed that");
        const bool undamped = isUndampedInTheLimit();
        const bool covered = proof::outputFollowsPoints(method_, task_);
        if (auto proved = undamped || !covered ? std::nullopt : findProof())
            return *proved;
        if (auto found = seeksFailure ? findFailure() : std::nullopt)
            return refutedBy(std::move(*found), false);
        if (undamped)
            return {Converges::No,
                    "Its rows tend to x⁺ = 2x − x⁻ − c∇f(x). By the theorem in the manual, which is not "
                    "refereed, every such method "
                    "diverges on some strongly convex function. At this step the growth is too slow for a "
                    "function to be found that you can run."};
        if (!covered)
            return Convergence::unknown(
                "the proofs cover the points handed to grad, and the formulas do not "
                "tie the output to the last few of them. No counterexample was found");
        return Convergence::unknown((tried_.empty() ? "no proof applies to these rows"
                                                    : "no proof of " + listed(tried_, "or") + " was found") +
                                    ", and it did not fail on the quadratics" +
                                    (triesCycles() ? ", two slopes and cycles" : " and two slopes") +
                                    " that were tried");
    }

private:
    /// The hypothesis of the theorem in the manual: two steps, γ₀ = 0 and γ₁ > 0 at every n, and a momentum
    /// that tends to 1 while γ₁ has a positive limit.
    [[nodiscard]] bool isUndampedInTheLimit() const {
        const auto& [alpha, gamma, implicit] = tail_.rows.front();
        if (tail_.rows.size() != 1 || alpha.size() != 2 || alpha[0] != 1 || gamma[0] != 0 ||
            !(gamma[1] > 0) || measuresOutput(method_))
            return false;
        if (restartPeriodOf(method_) > 0 || method_.implicit())
            return false;
        // The first rows are checked one by one. `tailIsCalm` says that the later ones change regularly.
        const RowsToCheck rows = rowsToCheck(method_, 0, 0);
        for (std::size_t n = 0; n < rows.count; ++n)
            if (const Row row = method_.row(n); row.gamma(0) != 0 || !(row.gamma(1) > 0))
                return false;
        // The tail is rounded, so it cannot tell a momentum of 1 from one of 1 − 1e-17.
        const auto late = asymptotics::lateRowsOf(method_, task_);
        return rows.tailIsCalm && std::ranges::all_of(late->rows, [](const auto& row) {
                   return row.beta[0].isZero() && row.alpha[0].expansion().limit() == Rational(1);
               });
    }

    [[nodiscard]] bool triesCycles() const { return tail_.constant() && !measuresOutput(method_); }

    std::optional<Counterexample> findFailure() {
        const bool full = spec_.effort == Effort::Full;
        const auto cycle = [&] {
            return triesCycles() ? proof::failingCycle(search_, tail_.rows.front(), full) : std::nullopt;
        };
        // Two slopes need no special history, but a cycle is found a thousand times as fast.
        auto found = full ? std::nullopt : cycle();
        if (!found)
            found = proof::failingSlopes(search_, tail_);
        return found || !full ? found : cycle();
    }

    std::optional<Convergence> findProof() {
        if (auto proved = spec_.convexity >= leastConvexityForRate ? linearRate() : std::nullopt)
            return proved;
        if (spec_.effort == Effort::RateOnly)
            return std::nullopt;
        auto proved = powerOfIndex();
        return proved ? proved : finiteSum();
    }

    std::optional<Convergence> linearRate() {
        // The tolerance is also at most this share of 1 − ρ.
        const double share = spec_.effort == Effort::Map ? 1e-2 : 1e-3;
        const double tolerance =
            std::min(spec_.effort == Effort::Map ? 1e-3 : 5e-6, share * (1 - worst_.modulus));
        tried_.emplace_back("a linear rate");
        const auto found = proof::findRate(
            tail_.rows, {spec_.convexity, worst_.modulus, spec_.effort == Effort::AnyProof ? 1 : tolerance},
            task_);
        if (!found)
            return std::nullopt;
        const std::string claim = "‖x − x*‖ = O(" + rateText(found->rate) + "ⁿ)";
        return Convergence{.answer = Converges::Yes,
                           .reason = provedSentence(claim, spec_.convexity) + tailSentence(),
                           .rate = found->rate,
                           .script = [proof = *found] { return proof::scriptOf(proof); }};
    }

    std::optional<Convergence> finiteSum() {
        // The proof is strict except where all points move together. So a change ε of the rows raises V by at
        // most a factor 1 + O(ε²), and the product of these factors must be finite.
        if (tail_.approach == Tail::Approach::Slow)
            return std::nullopt;
        tried_.emplace_back("a finite sum of the gaps");
        const auto found = proof::findConvexProof(tail_.rows, task_);
        if (!found)
            return std::nullopt;
        return Convergence{.answer = Converges::Yes,
                           .reason =
                               provedSentence("The gaps f − f* have a finite sum, and so tend to 0,", 0) +
                               tailSentence(),
                           .script = [proof = *found] { return proof::scriptOf(proof); }};
    }

    std::optional<Convergence> powerOfIndex() {
        const auto rows =
            tail_.approach == Tail::Approach::Exact ? std::nullopt : proof::rationalRowsOf(method_, task_);
        if (!rows)
            return std::nullopt;
        tried_.emplace_back("a power of n");
        const auto found = proof::findPower(*rows, spec_.effort != Effort::AnyProof, task_);
        if (!found)
            return std::nullopt;
        const double power = rounded(found->power.get_d(), 6);
        const std::string claim = "f − f* = O(" + (power == 2 ? "1/n²" : "1/n^" + roundedText(power)) + ")";
        return Convergence{.answer = Converges::Yes,
                           .reason = provedSentence(claim, 0),
                           .power = power,
                           .script = [proof = *found] { return proof::scriptOf(proof); }};
    }

    [[nodiscard]] static std::string provedSentence(const std::string& claim, double convexity) {
        return claim + " on every " + classText(convexity) + ". The proof was checked in exact arithmetic.";
    }

    [[nodiscard]] std::string tailSentence() const {
        return tail_.approach == Tail::Approach::Exact
                   ? ""
                   : " It is for the limit of the rows, and holds once they are near enough to it.";
    }

    const Method& method_;
    const Tail& tail_;
    const ConvergenceSpec& spec_;
    const Task& task_;
    proof::FailureSearch search_;
    proof::WorstEigenvalue worst_;
    Texts tried_; ///< What proofs were looked for.
};

} // namespace

std::string verdictKey(Converges answer) {
    static constexpr std::array keys{"unknown", "yes", "no"};
    return keys.at(static_cast<std::size_t>(answer));
}

std::string witnessKey(Counterexample::Kind kind) {
    static constexpr std::array keys{"quadratic", "two-slopes", "cycle"};
    return keys.at(static_cast<std::size_t>(kind));
}

std::string rateText(double rate) {
    const int digits = std::clamp(2 + static_cast<int>(std::ceil(-std::log10(1 - rate))), 3, 15);
    const double unit = std::pow(10.0, -digits);
    return roundedText(std::ceil(rate / unit) * unit, digits);
}

std::string classText(double convexity) {
    return convexity > 0 ? "strongly convex f with m/L = " + roundedText(convexity, convexity > 0.999 ? 6 : 3)
                         : "convex f";
}

Convergence Convergence::unknown(const std::string& why) {
    return {.reason = "There is no answer, since " + why + "."};
}

Convergence convergenceOf(const Method& method, const Limit& limit, const ConvergenceSpec& spec,
                          const Task& task) {
    const auto tail = proof::tailOf(method, limit, task);
    if (tail)
        return ConvergenceJudge(method, limit, *tail, spec, task).judge();
    const bool outgrows = limit.alpha == Tendency::Settles && limit.gamma == Tendency::Grows &&
                          method.course().smooth() && !method.implicit();
    if (auto found =
            outgrows ? proof::quadraticForGrowingSteps(failureSearchFor(method, spec, task)) : std::nullopt)
        return refutedBy(std::move(*found), false);
    return Convergence::unknown(tail.whyNot());
}

std::optional<Convergence> refutationOn(proof::Slopes slopes, const Method& method, const Limit& limit,
                                        Restart restart, const ConvergenceSpec& spec, const Task& task) {
    const Interval curvatures{spec.convexity, 1};
    if (!curvatures.contains(slopes.right) || !curvatures.contains(slopes.left) || slopes.right == 0)
        return std::nullopt;
    const proof::FailureSearch search = failureSearchFor(method, spec, task);
    std::optional<Counterexample> found;
    if (restart != Restart::None)
        found = proof::failureWithRestart(search, restart, slopes);
    else if (const auto tail = proof::tailOf(method, limit, task))
        found = proof::failingSlopes(search, *tail, slopes);
    return found ? std::optional(refutedBy(std::move(*found), restart != Restart::None)) : std::nullopt;
}

std::optional<double> provedReach(const Method& method, const Limit& limit, double convexity,
                                  const Task& task) {
    return provedReach(limit, [&](double reach) {
        return convergenceOf(method.withScale(reach), limit, {convexity, Effort::AnyProof}, task).answer ==
               Converges::Yes;
    });
}

std::optional<double> provedReach(const Limit& limit, const std::function<bool(double)>& isProved) {
    // The bisection ends at this ratio, which is less than a pixel of the step's slider.
    static constexpr double resolution = 1.01;
    static constexpr double leastShare = 1.0 / 64;
    const double stable = stableReach(limit).value_or(0);
    if (!(stable > 0 && stable < infinity))
        return std::nullopt;
    Interval edge{stable / resolution, stable};
    for (; !isProved(rounded(edge.low, 4)); edge = {edge.low / 4, edge.low})
        if (edge.low < leastShare * stable)
            return std::nullopt;
    while (edge.high > edge.low * resolution * 1.001) {
        const double middle = std::sqrt(edge.low * edge.high);
        (isProved(rounded(middle, 4)) ? edge.low : edge.high) = middle;
    }
    return rounded(edge.low, 4);
}

Convergence convergenceWithRestart(const Method& method, Restart restart, const ConvergenceSpec& spec,
                                   const Task& task) {
    if (spec.effort == Effort::Full || spec.effort == Effort::Map)
        if (auto found = proof::failureWithRestart(failureSearchFor(method, spec, task), restart))
            return refutedBy(std::move(*found), true);
    return Convergence::unknown("no proof covers an adaptive restart, and it did not fail on the quadratics "
                                "and two slopes that were tried");
}

} // namespace stepscope
