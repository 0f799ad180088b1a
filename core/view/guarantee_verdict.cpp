#include "core/view/guarantee_support.h"
#include "core/view/verdicts.h"
#include <cctype>

namespace stepscope {
namespace {

/// A bound is itself this much wide of an exact value such as 1/2, which should be shown as it is.
constexpr double boundSlack = 1e-6;
/// A method that does not move ends at exactly 1/2, but for rounding.
constexpr double startRounding = 1e-9;

/// To two digits, on the side that keeps a bound true.
std::string boundText(double value, bool upwards) {
    double shown = rounded(value, 2);
    if (upwards ? shown < value * (1 - boundSlack) : shown > value * (1 + boundSlack))
        shown += (upwards ? 1 : -1) * std::pow(10.0, std::floor(std::log10(value)) - 1);
    return roundedText(shown, 2) + " LR²";
}

/// No function of the class starts above LR²/2.
bool endsAboveAnyStart(const Guarantee& guarantee) {
    return guarantee.lower > 0.5 * (1 + startRounding);
}

std::string failureText(const Guarantee& guarantee) {
    if (guarantee.lower == infinity)
        return "more than 1e308 LR²";
    if (guarantee.tight())
        return "up to " + roundedText(guarantee.upper, guarantee.upper < 0.51 ? 6 : 2) + " LR²";
    return guarantee.upper < infinity
               ? "between " + boundText(guarantee.lower, false) + " and " + boundText(guarantee.upper, true)
               : "at least " + boundText(guarantee.lower, false);
}

std::string functionsOf(const WorstCaseSpec& spec) {
    return (spec.convexity > 0 ? "f with this L and m" : "convex f") +
           std::string(spec.term ? " and convex r" : "");
}

class GuaranteeJudge {
public:
    explicit GuaranteeJudge(const ViewInput& input)
        : input_(input), spec_(usualSpec(input.request.study, input.task)), smoothness_(input.smoothness()),
          span_(" after " + countText(spec_.iterations, "iteration")) {}

    [[nodiscard]] const WorstCaseSpec& spec() const { return spec_; }

    [[nodiscard]] Verdict on(const ShownRun& shown) const {
        Verdict verdict = awaitedGuarantee();
        verdict.options = {{"measure", std::string("gap")},
                           {"start", std::string("distance")},
                           {"strong", spec_.convexity > 0}};
        const auto plan = planFor(*shown.run, spec_.iterations, input_.problem, input_.task);
        const std::size_t iterations =
            plan == shown.plan ? shown.run->options().iterations : spec_.iterations;
        const RunAnalyses analyses(*plan, iterations, input_.task);
        const std::string span = plan == shown.plan ? span_ : " with N = " + countText(spec_.iterations);
        const WorstCaseReport worst =
            RunReport(plan, {iterations}, input_.problem, input_.task).worstCase(spec_);
        const auto& found = worst.guarantee;
        if (!found) {
            verdict.sentence = "no answer, since " + worst.caveat + ".";
            verdict.brief = shown.isFlow() ? notForFlows : "Not known.";
            return verdict;
        }
        verdict.headline = "On any " + functionsOf(spec_);
        if (endsAboveAnyStart(*found)) {
            // Growth that is proved to end is no failure.
            const ConvergenceSpec anyProof{spec_.convexity, ConvergenceSpec::Effort::AnyProof};
            const bool ends = analyses.convergence(smoothness_, anyProof)->answer == Converges::Yes;
            verdict.tone = ends ? Verdict::Tone::Doubtful : Verdict::Tone::Bad;
            verdict.headline = (ends ? "Can overshoot on " : "Can fail on ") + functionsOf(spec_);
            verdict.sentence = failureText(*found) + span + ".";
            verdict.brief = verdict.sentence;
        } else if (found->upper == infinity) {
            verdict.tone = Verdict::Tone::Doubtful;
            verdict.sentence = "cannot tell. It reaches " + boundText(found->lower, false) + span +
                               ", and no upper bound passed its check.";
            verdict.brief = "at least " + boundText(found->lower, false) + span + ".";
        } else {
            // Some methods that look well here fail later.
            const auto rows = analyses.rows();
            const auto certificate = rows ? rows->certificate(smoothness_) : std::nullopt;
            const bool lasts = shown.run->options().iterations <= spec_.iterations ||
                               (certificate && certificate->holds() && plan == shown.plan &&
                                !measuresOutput(plan->method()) && !spec_.term);
            if (lasts && found->upper < 0.499)
                verdict.tone = Verdict::Tone::Good;
            verdict.sentence = "at most " + boundText(found->upper, true) + span + rankText(*found) +
                               (lasts || plan != shown.plan ? "." : ". Later ones may be worse.");
            verdict.brief = (found->tight() ? "" : "at most ") + boundText(found->upper, true) + span + ".";
        }
        verdict.brief.front() = static_cast<char>(std::toupper(verdict.brief.front()));
        verdict.sentence += " R is the distance from the start to a minimiser.";
        if (spec_.convexity > 0) {
            verdict.brief.insert(verdict.brief.size() - 1, ", given m");
            verdict.sentence += " The table of runs does not use m, and so can show more.";
        }
        verdict.limitTo(scopeOfAnalyses(false, shown.run->options().sampling.noisy()));
        if (found->hasFunction(smoothness_)) {
            verdict.edit =
                runningOf(std::make_shared<FunctionAdopter>(input_.request.study, spec_, input_.task), found,
                          spec_.iterations);
        }
        return verdict;
    }

private:
    [[nodiscard]] std::string rankText(const Guarantee& found) const {
        if (!found.tight())
            return ", and at least " + boundText(found.lower, false) + " on one";
        const auto best = bestPossible(spec_);
        if (best && found.upper < 1.05 * *best)
            return ", within " + roundedText(std::max(std::ceil(100 * (found.upper / *best - 1)), 1.0)) +
                   " % of the best possible";
        return best ? ", " + roundedText(found.upper / *best, found.upper < 10 * *best ? 2 : 3) +
                          " times the best possible"
                    : "";
    }

    const ViewInput& input_;
    WorstCaseSpec spec_;
    double smoothness_;
    std::string span_;
};

} // namespace

Verdict awaitedGuarantee() {
    return {Verdict::Tone::Neutral,
            "On any convex f",
            "finding the worst case over all such functions, and its proof…",
            std::string(guaranteeViewKey),
            {},
            {},
            Verdict::Topic::Worst,
            "…"};
}

std::vector<Verdict> guaranteeVerdicts(const Study& study, const Task& task) {
    const ViewRequest request{.study = study};
    const ViewInput input(request, task);
    const GuaranteeJudge judge(input);
    std::vector<Verdict> verdicts{judge.on(input.selected)};
    // The warning is for the runs that an example or a file puts side by side.
    if (study.experiment.runs[input.selected.index].chosenByUser)
        return verdicts;
    Texts failing;
    for (const ShownRun& shown : input.runs) {
        if (shown.selected)
            continue;
        Verdict verdict = judge.on(shown);
        if (verdict.tone != Verdict::Tone::Bad)
            continue;
        failing.push_back(shown.name);
        if (failing.size() > 1)
            continue;
        verdict.tone = Verdict::Tone::Doubtful;
        verdict.topic = Verdict::Topic::OtherRuns;
        verdict.headline = shown.name + " can fail on " + functionsOf(judge.spec());
        verdict.brief = shown.name + " can fail on other functions.";
        verdicts.push_back(std::move(verdict));
    }
    if (failing.size() > 1)
        verdicts.back().sentence +=
            " So can " + listed(Texts(failing.begin() + 1, failing.end()), "and", 3) + ".";
    return verdicts;
}

} // namespace stepscope
