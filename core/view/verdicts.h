#pragma once

#include "core/view/view.h"

// What is known of a run, in sentences. Each says what it covers.
namespace stepscope {

struct Verdict {
    enum class Tone { Good, Doubtful, Bad, Neutral };

    /// The line of the card that it is evidence for.
    enum class Topic { Here, Quadratics, Always, Worst, Flow, Term, Noise, Caveat, OtherRuns, Theory };

    Tone tone = Tone::Neutral;
    std::string headline;
    std::string sentence;
    std::string view;    ///< The view that shows it.
    Settings options;    ///< What that view should be set to.
    ExperimentEdit edit; ///< Runs the function or the flow that it speaks of. May be empty.
    Topic topic = Topic::Theory;
    std::string brief;             ///< The answer in a few words, if this is the first verdict of its topic.
    std::string offer = "Show me"; ///< What the link to `edit` says.
    bool offersTheorem = false;    ///< Whether the link shows the theorem instead.

    [[nodiscard]] Verdict about(Topic own, std::string answer = {}) && {
        topic = own;
        brief = std::move(answer);
        return std::move(*this);
    }
    /// Says what it leaves out of the run, if anything, and is then no longer good.
    void limitTo(const std::string& scope);
};

inline constexpr std::string_view notForFlows = "Does not apply to a flow.";

/// The outlook first. None is good beside a run that is unsafe or has diverged.
std::vector<Verdict> verdictsOn(const ShownRun& shown, const Problem& problem, const Task& task);

/// About the run's own iterations and restart, on quadratics.
Verdict outlookVerdict(const ShownRun& shown, const Problem& problem, const Task& task);

/// The method's own differential equation, with an offer to run it. Nothing for a run that is not linear.
std::optional<Verdict> flowVerdict(const ViewInput& input);

/// About stability as n → ∞, for a run that has rows.
Verdict limitVerdict(const ShownRun& shown, const Problem& problem, const Task& task);
/// Gives the outlook of a safe run its margin in the limit as its answer.
void addStableMargin(Verdict& outlook, const ShownRun& shown, const Problem& problem, const Task& task);

/// The selected run's worst case over convex functions, and a warning if other visible runs can fail on them.
/// These take longer than the rest.
std::vector<Verdict> guaranteeVerdicts(const Study& study, const Task& task);
/// What stands in for them meanwhile.
Verdict awaitedGuarantee();

/// Whether a run converges on every function of the objective's class.
struct AlwaysAnswer {
    Converges answer = Converges::Unknown;
    Verdict verdict;
};

/// For the selected run. It can take as long as the worst case.
AlwaysAnswer alwaysAnswer(const Study& study, const Task& task);
/// The same without a bound, unless that is at hand. The search for one may take much longer.
AlwaysAnswer firstAlwaysAnswer(const Study& study, const Task& task);

} // namespace stepscope
