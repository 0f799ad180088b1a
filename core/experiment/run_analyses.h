#pragma once

#include "core/analysis/outlook.h"
#include "core/analysis/own_clock.h"
#include "core/analysis/own_equation.h"
#include "core/experiment/plan.h"
#include "core/guarantee/guarantee.h"
#include "core/method/capabilities.h"
#include "core/proof/convergence.h"
#include "core/theorem/theorem.h"

// The analyses of a run, grouped by what they need of the method. `RunAnalyses` hands out each group, or the
// reason why it does not apply. All of these objects refer to their plan and their task. The words used here:
//
//   reach     The product La. On f = λx²/2 a step a acts through λa, which reaches up to La.
//   rows      The coefficients α and β of each iteration (see method/row.h).
//   limit     What the rows become as n → ∞.
//   outlook   Whether this run, with its finite length, is safe on quadratics (see analysis/outlook.h).
//   W, G      On quadratics: the worst f − f*, and the largest factor by which an error grows.
namespace stepscope {

/// Takes results from one cache that the whole process shares. Each is keyed by what it depends on: the rows,
/// and at most the iterations, the restart and the product La. So panes share them, and they outlive a change
/// of objective.
class CachedAnalyses {
protected:
    CachedAnalyses(const Plan& plan, std::size_t iterations, const Task& task)
        : plan_(plan), iterations_(iterations), task_(task) {}

    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] std::size_t iterations() const { return iterations_; }
    [[nodiscard]] const Task& task() const { return task_; }
    [[nodiscard]] bool restarts() const { return plan_.restart() != Restart::None; }
    /// The method at the scale that gives the same La for L = 1.
    [[nodiscard]] Method atUnitSmoothness(double smoothness) const;
    template <class T, class Compute>
    std::shared_ptr<const T> cached(const std::string& name, const Vector& inputs, const Compute& compute,
                                    std::size_t capacity = 4 * Memo::usualCapacity,
                                    std::size_t (*heldBytes)(const T&) = nullptr) const;
    [[nodiscard]] std::shared_ptr<const Limit> limit() const;
    /// The largest La that is stable in the limit.
    [[nodiscard]] std::optional<double> stableReach() const;

private:
    const Plan& plan_;
    std::size_t iterations_;
    const Task& task_;
};

/// What a linear method does on quadratics.
class LinearAnalyses : CachedAnalyses {
public:
    [[nodiscard]] Growth growth(double smoothness) const;
    [[nodiscard]] Outlook outlook(double smoothness) const;
    /// The largest La that is neither unsafe for this run nor unstable in the limit. It may be 0 or infinite.
    /// Nothing if the weights are not proportional to a.
    [[nodiscard]] std::optional<double> allowedReach() const;
    /// The largest a that is stable in the limit, whatever the run's own a is and however a enters the
    /// weights. It may be 0 or infinite. Nothing if that cannot be told.
    [[nodiscard]] std::optional<double> largestStableScale(double smoothness) const;
    /// The same, but this run must not be unsafe either. It is at most the above, and takes longer to find.
    [[nodiscard]] std::optional<double> largestSafeScale(double smoothness) const;
    // W and G after each of the rising `stops`.
    [[nodiscard]] Vector worstCases(double smoothness, const std::vector<std::size_t>& stops) const;
    [[nodiscard]] Vector peakGrowths(double smoothness, const std::vector<std::size_t>& stops) const;

private:
    friend class RunAnalyses;
    explicit LinearAnalyses(const CachedAnalyses& run) : CachedAnalyses(run) {}
};

/// What the theory of multistep methods says.
class RowAnalyses : CachedAnalyses {
public:
    [[nodiscard]] ZeroStability zeroStability() const;
    /// Z(n) for each n in `starts`. It bounds how much the method, without its gradients, magnifies a
    /// disturbance that is made at iteration n.
    [[nodiscard]] Vector disturbanceBounds(const std::vector<std::size_t>& starts) const;
    [[nodiscard]] std::optional<Certificate> certificate(double smoothness) const;
    /// The order, the stability and the certificate, checked for every iteration of the run.
    [[nodiscard]] Report report(double smoothness) const;
    [[nodiscard]] ClockReading clock() const;
    /// The characteristic polynomials of the whole pass or period that holds row `n`. See row_group.h.
    [[nodiscard]] Characteristic characteristicAround(std::size_t n) const;

private:
    friend class RunAnalyses;
    explicit RowAnalyses(const CachedAnalyses& run) : CachedAnalyses(run) {}
};

/// One worst case over convex functions.
class ConvexAnalysis : CachedAnalyses {
public:
    /// The worst case for L = 1. `unitOf` gives the factor for another L.
    [[nodiscard]] std::shared_ptr<const Guarantee> guarantee() const;

private:
    friend class RunAnalyses;
    ConvexAnalysis(const CachedAnalyses& run, double smoothness, const WorstCaseSpec& spec)
        : CachedAnalyses(run), smoothness_(smoothness), spec_(spec) {}

    double smoothness_;
    WorstCaseSpec spec_;
};

/// What a view needs of a run.
enum class Need { Nothing, Linearity, Rows };

/// The one place that decides which analyses apply to a run. Whatever changes a run without changing its
/// method, as a restart does, withholds analyses here.
class RunAnalyses : CachedAnalyses {
public:
    RunAnalyses(const Plan& plan, std::size_t iterations, const Task& task)
        : CachedAnalyses(plan, iterations, task) {}

    /// Every run has a `Limit`. If the rows cannot be followed to n → ∞, it is undecided and says why.
    using CachedAnalyses::limit;
    /// The outlook covers a restart. W and G are those of the method without it.
    [[nodiscard]] Capability<LinearAnalyses> linear() const;
    /// The same, but only if W is that of the run itself.
    [[nodiscard]] Capability<LinearAnalyses> linearAsRun() const;
    [[nodiscard]] Capability<RowAnalyses> rows() const;
    [[nodiscard]] Capability<ConvexAnalysis> convex(double smoothness, const WorstCaseSpec& spec) const;
    /// The differential equation that the method follows as its step shrinks.
    [[nodiscard]] Capability<OwnEquation> ownEquation() const;
    /// The most that noise with σ = 1 adds to the last expected gap on a quadratic, for f alone.
    [[nodiscard]] Capability<double> noiseGain(double smoothness) const;
    /// Whether the run converges on every function of the class. Where no proof or search applies, the answer
    /// is unknown and says why.
    [[nodiscard]] std::shared_ptr<const Convergence> convergence(double smoothness,
                                                                 const ConvergenceSpec& spec) const;
    /// The same for the problem's L. If that is unknown, it adds what a run on the problem itself shows.
    [[nodiscard]] std::shared_ptr<const Convergence> convergenceOn(const Problem& problem,
                                                                   double convexity) const;
    /// As `convergence`, without the cache. The many cells of a map would push all else out of it.
    [[nodiscard]] Convergence freshConvergence(double smoothness, const ConvergenceSpec& spec) const;
    /// A bound for every iteration, with its constant. It may take longer than `convergence`.
    [[nodiscard]] Capability<theorem::TheoremPointer> theorem(double smoothness, double convexity) const;
    /// The same if it is at hand or takes only a moment, and otherwise nothing.
    [[nodiscard]] std::optional<Capability<theorem::TheoremPointer>> quickTheorem(double smoothness,
                                                                                  double convexity) const;
    /// Nearly the largest La at which a proof was found. Nothing if none was, or if the weights are not
    /// proportional to a.
    [[nodiscard]] std::optional<double> provedReach(double convexity) const;
    /// Why the run does not meet the need, as the end of a sentence. Empty if it does.
    [[nodiscard]] std::string whyNot(Need need) const;

private:
    /// Why neither a proof nor a counterexample can be looked for.
    [[nodiscard]] std::string whyNoConvergence() const;
    /// From the method's rows alone.
    [[nodiscard]] Convergence convergenceByRows(double smoothness, const ConvergenceSpec& spec) const;
    [[nodiscard]] std::string keyOfProofs(double smoothness, double convexity) const;
};

/// What the analyses leave out of a run, as the end of a sentence: "for f alone, without the term". Empty if
/// nothing.
std::string scopeOfAnalyses(bool hasTerm, bool noisy);

/// The shared cache of the analyses, for other results that do not depend on the objective.
const Memo& analysisCache();

/// Empties the cache, so that an analysis can be timed.
void forgetAnalyses();

} // namespace stepscope
