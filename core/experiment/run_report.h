#pragma once

#include "core/experiment/run_analyses.h"
#include "core/experiment/run_record.h"
#include "core/experiment/theorem_page.h"

// The answers about one run on one problem, as values. The card, the table of runs and the JSON of the
// commands all print these, so they cannot disagree, and nothing outside the core decides a verdict. The
// answers differ in cost by a factor of thousands, so each is worked out when it is asked for, through the
// shared cache.
namespace stepscope {

/// What a linear method does in this run on quadratics with the problem's L.
struct QuadraticReport {
    Outlook outlook = Outlook::Unknown;
    bool saddle =
        false; ///< The problem is itself a quadratic that curves downward, which makes every run unsafe.
    Growth growth;
};

/// The limits on the step a. Each may be 0 or infinite, and is absent if it cannot be told.
struct StepLimits {
    std::optional<double> stable; ///< As n → ∞, without an adaptive restart.
    std::optional<double> safe;   ///< For this run too.
};

/// What the theory of multistep methods says.
struct MultistepReport {
    Report theory;
    /// Absent if one pass of the rule takes several gradients. Such a pass has an order only as a whole, and
    /// that is not worked out.
    std::optional<Order> order;
    std::optional<double> ownClock; ///< The time at the end of the run, on the grid that gives it order 1.
    /// Whether the Lyapunov certificate holds for every n. Absent if there is none, or if later rows cannot
    /// be judged.
    std::optional<bool> certified;
    std::optional<double> largestCertifiedScale;
};

/// A worst case over convex functions, in the units of the problem.
struct WorstCaseReport {
    std::shared_ptr<const Guarantee> guarantee; ///< For L = 1. Null if there is none.
    double lower = notANumber;
    double upper = notANumber;
    double quadratic = notANumber;
    std::string caveat; ///< Why there is no single value, as the end of a sentence. Otherwise empty.
};

class RunReport {
public:
    /// Refers to `problem` and `task`.
    RunReport(std::shared_ptr<const Plan> plan, const SolverOptions& options, const Problem& problem,
              const Task& task)
        : plan_(std::move(plan)), options_(options), problem_(problem), task_(task) {}
    RunReport(const RunRecord& run, const Problem& problem, const Task& task)
        : RunReport(run.plan(), run.options(), problem, task) {}

    [[nodiscard]] const Plan& plan() const { return *plan_; }
    /// What the analyses leave out of this run, such as its noise or its term. See `scopeOfAnalyses`.
    [[nodiscard]] std::string scope() const;

    [[nodiscard]] Capability<QuadraticReport> onQuadratics() const;
    /// W: the worst f − f* at the end of the run, on convex quadratics with ‖x₀ − x*‖ = 1. An adaptive
    /// restart is not taken into account.
    [[nodiscard]] std::optional<double> worstQuadratic() const;
    [[nodiscard]] std::optional<double> largestStableScale() const;
    [[nodiscard]] std::optional<double> largestSafeScale() const;
    /// Nearly the largest a at which convergence is proved. Nothing for a noisy run, since the proofs assume
    /// exact gradients.
    [[nodiscard]] std::optional<double> largestProvedScale() const;
    /// The marks for the slider of a. `early` gets the stable limit before the safe one, which takes longer.
    [[nodiscard]] StepLimits marks(const std::function<void(double)>& early) const;
    [[nodiscard]] Capability<double> noiseGain() const;
    [[nodiscard]] Capability<OwnEquation> ownEquation() const { return analyses().ownEquation(); }

    [[nodiscard]] Capability<MultistepReport> multistep() const;
    /// The largest modulus of the characteristic roots at μ = −λa. Above 1, the error grows on f = λx²/2. It
    /// is taken over the pass or period that holds iteration `n`, or without `n` in the limit n → ∞.
    [[nodiscard]] std::optional<double> rootModulusAt(Complex mu, std::optional<std::size_t> n) const;

    /// The plan must be made for the spec's number of iterations, if its weights depend on N.
    [[nodiscard]] WorstCaseReport worstCase(const WorstCaseSpec& spec) const;
    /// Whether the run converges on all functions with the problem's L and m/L = `convexity`.
    [[nodiscard]] std::shared_ptr<const Convergence> always(double convexity) const;
    /// The bound with a constant that goes with a yes.
    [[nodiscard]] Capability<theorem::TheoremPointer> theorem(double convexity) const {
        return analyses().theorem(smoothness(), convexity);
    }
    /// For the run with this name. Throws an input error if it has no theorem.
    [[nodiscard]] StatedTheorem statedTheorem(double convexity, const std::string& name) const;
    /// The script that checks the theorem, or else the proof without a constant. Throws likewise.
    [[nodiscard]] std::string proofScript(double convexity, const std::string& name) const;
    /// The sentences of `always`, and for a yes without a theorem why that is.
    [[nodiscard]] std::string reasonOfAlways(double convexity) const;

private:
    [[nodiscard]] RunAnalyses analyses() const { return {*plan_, options_.iterations, task_}; }
    [[nodiscard]] double smoothness() const { return problem_.trustedSmoothness(task_); }
    [[nodiscard]] bool hasSaddle() const;

    std::shared_ptr<const Plan> plan_;
    SolverOptions options_;
    const Problem& problem_;
    const Task& task_;
};

} // namespace stepscope
