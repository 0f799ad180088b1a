#pragma once

#include "core/analysis/outlook.h"
#include "core/analysis/own_clock.h"
#include "core/experiment/plan.h"
#include "core/guarantee/guarantee.h"

namespace stepscope {

/// The analyses of a plan, from one cache that the whole process shares. Each is keyed by what it depends on:
/// the rows, and at most the iterations, the restart and the product La. So panes share them, and they
/// outlive a change of objective.
class RunAnalyses {
public:
    /// Refers to `plan` and `task`.
    RunAnalyses(const Plan& plan, std::size_t iterations, const Task& task);

    [[nodiscard]] std::shared_ptr<const Limit> limit() const;
    [[nodiscard]] ZeroStability zeroStability() const;
    /// Z(n) for each of `starts`.
    [[nodiscard]] Vector disturbanceBounds(const std::vector<std::size_t>& starts) const;
    [[nodiscard]] std::optional<Certificate> certificate(double smoothness) const;
    /// With every row of the run checked.
    [[nodiscard]] Report report(double smoothness) const;
    [[nodiscard]] Growth growth(double smoothness) const;
    [[nodiscard]] Outlook outlook(double smoothness) const;
    /// The largest La that is neither unsafe for this run nor unstable in the limit. It may be 0 or infinite.
    [[nodiscard]] double allowedReach() const;
    [[nodiscard]] ClockReading clock() const;
    // W and G after each of the rising `stops`.
    [[nodiscard]] Vector worstCases(double smoothness, const std::vector<std::size_t>& stops) const;
    [[nodiscard]] Vector peakGrowths(double smoothness, const std::vector<std::size_t>& stops) const;
    /// Why the run has no worst case over convex functions, as the end of a sentence; empty if it has one.
    [[nodiscard]] std::string whyNoGuarantee(double smoothness, std::size_t iterations) const;
    /// For L = 1, and a run that has one.
    [[nodiscard]] std::shared_ptr<const Guarantee> guarantee(double smoothness,
                                                             const Question& question) const;

private:
    /// The method at the scale that gives the same La for L = 1.
    [[nodiscard]] Method atUnitSmoothness(double smoothness) const;
    [[nodiscard]] bool restarts() const { return plan_.restart() != Restart::None; }
    template <class T, class Compute>
    std::shared_ptr<const T> cached(const std::string& name, const Vector& inputs,
                                    const Compute& compute) const;

    const Plan& plan_;
    std::size_t iterations_;
    const Task& task_;
    std::string rowsKey_;
};

/// That cache, for other results that do not depend on the objective.
const Memo& analysisCache();

/// Empties the cache, so that an analysis can be timed.
void forgetAnalyses();

} // namespace stepscope
