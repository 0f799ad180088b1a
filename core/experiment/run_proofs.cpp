// The analyses of a run that hold for every n. There are two sources of proofs. core/proof works on a
// method's rows, also finds counterexamples, and covers weights that only tend to a limit. core/theorem works
// on the method's own vectors, covers a term, and gives constants.
#include "core/experiment/own_failure.h"
#include "core/experiment/plan_theorems.h"
#include "core/experiment/run_analyses.h"

namespace stepscope {

std::string RunAnalyses::whyNoConvergence() const {
    const Capabilities& can = capabilitiesOf(plan().method());
    for (const std::string& reason :
         {can.run.whyNot(), can.linear.whyNot(), restarts() ? "" : can.rows.whyNot()})
        if (!reason.empty())
            return reason;
    if (const Method& method = plan().method(); method.implicit())
        if (std::string fault = faultOfImplicitSteps(method, rowsToCheck(method, iterations(), 0).count);
            !fault.empty())
            return fault;
    if (plan().underTerm())
        return "its rows say nothing about a term";
    if (plan().readsIterations())
        return "the method is made for one N. Its worst case C(N) covers it";
    return {};
}

Convergence RunAnalyses::convergenceByRows(double smoothness, const ConvergenceSpec& spec) const {
    if (const std::string reason = whyNoConvergence(); !reason.empty())
        return Convergence::unknown(reason);
    const Method method = atUnitSmoothness(smoothness);
    if (!(method.scale() > 0 && method.scale() < infinity))
        return Convergence::unknown("La is not a finite number greater than 0");
    Convergence found =
        restarts()
            ? convergenceWithRestart(method, plan().restart(), spec, task())
            : convergenceOf(method,
                            spec.effort == ConvergenceSpec::Effort::Full ? *limit() : limitOf(method, task()),
                            spec, task());
    // The objective's own class may be narrower, and then hold nothing but the quadratic with curvature L.
    const auto& failure = found.counterexample;
    if (found.answer == Converges::No && spec.convexity >= mostConvexity &&
        !(failure && failure->kind == proof::Counterexample::Kind::Quadratic && failure->right == 1))
        return Convergence::unknown(
            "m is so near to L that it was lowered, and the method may fail only in that wider class");
    return found;
}

Convergence RunAnalyses::freshConvergence(double smoothness, const ConvergenceSpec& spec) const {
    using Effort = ConvergenceSpec::Effort;
    const bool byRows = whyNoConvergence().empty();
    // On a strongly convex f, a rate says more than a classical theorem does.
    const bool rateFirst = spec.convexity > 0;
    const auto judge = [&](const std::optional<PlanTheorems>& own) {
        return byRows || !own->scheme() ? convergenceByRows(smoothness, spec) : own->byRepeatingWeights(spec);
    };
    std::optional<PlanTheorems> own;
    if (!byRows)
        own.emplace(plan(), smoothness, task());
    Convergence found = rateFirst ? judge(own) : Convergence();
    if (found.answer == Converges::No || found.rate || spec.effort == Effort::RateOnly)
        return found;
    if (!own)
        own.emplace(plan(), smoothness, task());
    if (const auto classical = own->classical())
        return provedBy(classical);
    if (plan().underTerm() && !own->scheme())
        return Convergence::unknown(own->scheme().whyNot());
    found = rateFirst ? found : judge(own);
    if (found.answer != Converges::Unknown || !byRows || spec.effort != Effort::Full)
        return found;
    if (Convergence other = own->byRepeatingWeights(spec); other.answer == Converges::Yes)
        return other;
    found.reason += own->obstacle().empty() ? "" : " " + own->obstacle();
    return found;
}

std::string RunAnalyses::keyOfProofs(double smoothness, double convexity) const {
    // The step of a prox need not be proportional to a, so a typed rule may depend on L itself.
    return valueText(Vector{atUnitSmoothness(smoothness).scale(), convexity,
                            static_cast<double>(plan().restart()), plan().underTerm() ? 1.0 : 0.0,
                            plan().hasHistory() ? 1.0 : 0.0,
                            plan().isTypedRule() || !scalesWithStep(plan().method()) ? smoothness : 1}) +
           plan().rowsKey();
}

std::shared_ptr<const Convergence> RunAnalyses::convergence(double smoothness,
                                                            const ConvergenceSpec& spec) const {
    return analysisCache().get<Convergence>(
        std::to_string(static_cast<int>(spec.effort)) + keyOfProofs(smoothness, spec.convexity), task(),
        [&](const Task& work) {
            work.report("Looking for a proof or a counterexample");
            return RunAnalyses(plan(), iterations(), work).freshConvergence(smoothness, spec);
        },
        4 * Memo::usualCapacity);
}

Capability<theorem::TheoremPointer> RunAnalyses::theorem(double smoothness, double convexity) const {
    using Found = Capability<theorem::TheoremPointer>;
    // A proof holds its inequalities, which may take a megabyte.
    static constexpr std::size_t mostKept = 32;
    const auto search = [&](const Task& work) -> Found {
        const RunAnalyses same(plan(), iterations(), work);
        const PlanTheorems own(plan(), smoothness, work);
        if (!own.scheme())
            return own.scheme().lack();
        const auto proved = same.convergence(smoothness, {convexity});
        if (proved->answer != Converges::Yes)
            return Lack{"it is not proved to converge"};
        return proved->theorem ? proved->theorem : own.searched(convexity, proved->rate);
    };
    return *analysisCache().get<Found>(keyOfProofs(smoothness, convexity), task(), search, mostKept);
}

std::optional<Capability<theorem::TheoremPointer>> RunAnalyses::quickTheorem(double smoothness,
                                                                             double convexity) const {
    const std::string key = keyOfProofs(smoothness, convexity);
    if (const auto known = analysisCache().peek<Capability<theorem::TheoremPointer>>(key))
        return *known;
    const PlanTheorems own(plan(), smoothness, task());
    if (!own.scheme())
        return own.scheme().lack();
    const auto classical =
        *analysisCache().get<theorem::TheoremPointer>(key, task(), [&] { return own.classical(); });
    // Only constant steps give the power 1, and on a strongly convex f they have a rate instead.
    return classical && (convexity == 0 || classical->power != 1) ? std::optional(Capability(classical))
                                                                  : std::nullopt;
}

std::shared_ptr<const Convergence> RunAnalyses::convergenceOn(const Problem& problem,
                                                              double convexity) const {
    const double smoothness = problem.trustedSmoothness(task());
    auto general = convergence(smoothness, {convexity});
    if (general->answer != Converges::Unknown)
        return general;
    const std::string key =
        plan().settings().fingerprint() + valueText(Vector{convexity, static_cast<double>(iterations())});
    return problem.memo().get<Convergence>(key, task(), [&, limit = limit()](const Task& work) {
        const auto trySlopes = [&](proof::Slopes slopes) {
            return whyNoConvergence().empty() && convexity < mostConvexity
                       ? refutationOn(slopes, atUnitSmoothness(smoothness), *limit, plan().restart(),
                                      {convexity}, work)
                       : std::nullopt;
        };
        return withOwnRun(*general, plan(), problem, iterations(), trySlopes, work);
    });
}

std::optional<double> RunAnalyses::provedReach(double convexity) const {
    if (restarts() || !whyNoConvergence().empty() || !scalesWithStep(plan().method()))
        return std::nullopt;
    const auto search = [&, limit = limit()](const Task& work) {
        return stepscope::provedReach(*limit, [&](double reach) {
            return PlanTheorems(plan(), 1, work, reach).classical() ||
                   convergenceOf(plan().method().withScale(reach), *limit,
                                 {convexity, ConvergenceSpec::Effort::AnyProof}, work)
                           .answer == Converges::Yes;
        });
    };
    return *analysisCache().get<std::optional<double>>("proved reach" + exactText(convexity) +
                                                           (plan().hasHistory() ? " with a history" : "") +
                                                           plan().rowsKey(),
                                                       task(), search, 4 * Memo::usualCapacity);
}

} // namespace stepscope
