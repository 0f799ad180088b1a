#pragma once

#include "core/base/lazy.h"
#include "core/objective/catalogue.h"

// The constants of a problem: L bounds the curvature of f from above (its smoothness), m bounds it from below
// (its strong convexity), and f* is the minimum. Each may take long to find on a large data set.
namespace stepscope {

class ProximalTerm;

enum class Convexity { Convex, NotConvex, Unknown };

/// An objective with its start and its constants. Each constant is computed when first asked for.
class Problem {
public:
    /// `settings` may give `start`, `L`, `minimum`, and a `term` with its keys. With a term r, the problem is
    /// to minimise F = f + r: the start is moved to where r is finite, and the minimum is that of F.
    explicit Problem(ObjectivePointer objective, Settings settings = {});

    [[nodiscard]] const Objective& objective() const { return *objective_; }
    [[nodiscard]] const Objective::Traits& traits() const { return traits_; }
    [[nodiscard]] std::size_t dimension() const { return start_.size(); }
    [[nodiscard]] const Vector& start() const { return start_; }
    /// Null if there is none.
    [[nodiscard]] const ProximalTerm* term() const;
    /// F(x). It writes ∇f(x).
    double valueAt(std::span<const double> x, std::span<double> gradient) const;
    /// The text as it is, or with a term, with F in place of each f.
    [[nodiscard]] std::string named(std::string text) const;
    /// Multiplications in one evaluation, roughly.
    [[nodiscard]] double work() const { return traits_.work + (10 * static_cast<double>(dimension())); }

    /// L. It is 0 for a flat start, and NaN if the Hessian there is not finite.
    [[nodiscard]] double smoothness(const Task& task) const;
    /// L for a purpose that divides by it. Throws an input error if that cannot be done.
    [[nodiscard]] double positiveSmoothness(const Task& task) const;
    /// The L that verdicts rest on: a quadratic's top eigenvalue, if the given L is below that.
    [[nodiscard]] double trustedSmoothness(const Task& task) const;
    /// Whether a given L is below the objective's own, and nothing but the user's word vouches for it.
    [[nodiscard]] bool smoothnessIsAssumed(const Task& task) const;
    /// Whether L was taken from the curvature near the start, as it is for a typed function.
    [[nodiscard]] bool smoothnessIsLocal() const { return traits_.localSmoothness && !givenSmoothness_; }
    /// Why L may not hold everywhere, as the end of a sentence. Empty if it is known to hold.
    [[nodiscard]] std::string doubtAboutSmoothness(const Task& task) const;
    // Whether L and m are bounds on eigenvalues that could not be found to rounding.
    [[nodiscard]] bool smoothnessIsBound(const Task& task) const;
    [[nodiscard]] bool strongConvexityIsBound(const Task& task) const;
    /// m, or 0 if unknown.
    [[nodiscard]] double strongConvexity(const Task& task) const;
    [[nodiscard]] Convexity convexity(const Task& task) const;
    [[nodiscard]] const std::optional<Minimum>& minimum(const Task& task) const;
    /// Null while the minimum is still being looked for.
    [[nodiscard]] const std::optional<Minimum>* minimumIfKnown() const;
    /// The same, but it works out a minimum that costs nothing, and in the problem's first moments it waits a
    /// few milliseconds for one that another thread is about to find.
    [[nodiscard]] const std::optional<Minimum>* minimumIfAtHand(const Task& task) const;
    /// value − f*, unless f* is absent or still being looked for. It never waits.
    [[nodiscard]] std::optional<double> gapIfKnown(double value) const;
    /// Why `minimum` gave nothing.
    [[nodiscard]] std::string whyNoMinimum(const Task& task) const;
    /// What the user should know about the data and the objective.
    [[nodiscard]] Texts notices(const Task& task) const;

    /// For results that depend on this problem and are worth keeping.
    [[nodiscard]] const Memo& memo() const { return memo_; }

private:
    [[nodiscard]] double leastCurvature(const Task& task) const;
    [[nodiscard]] bool curvesDownNearStart(const Task& task) const;
    [[nodiscard]] double ownSmoothness(const Task& task) const;
    [[nodiscard]] bool givenSmoothnessIsLow(const Task& task) const;
    [[nodiscard]] MinimumSearch findMinimum(const Task& task) const;

    ObjectivePointer objective_;
    Objective::Traits traits_;
    std::optional<double> givenSmoothness_;
    std::optional<double> givenMinimum_;
    bool seeksMinimum_;
    bool followsPath_; ///< Whether L is "auto", for an objective that has no L of its own.
    std::chrono::steady_clock::time_point made_ = std::chrono::steady_clock::now();
    Vector start_;
    Lazy<double> smoothness_;
    Lazy<double> leastCurvature_;
    Lazy<Convexity> convexity_;
    Lazy<MinimumSearch> minimum_;
    Memo memo_;
};

/// `start`, `L` and `minimum`, which every objective takes.
const Parameters& problemParameters();

} // namespace stepscope
