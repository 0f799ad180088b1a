#pragma once

#include "core/view/view.h"

// What is known of a run, in sentences. Each says what it covers.
namespace stepscope {

struct Verdict {
    enum class Tone { Good, Doubtful, Bad, Neutral };

    Tone tone = Tone::Neutral;
    std::string headline;
    std::string sentence;
    std::string view;  ///< The view that shows it.
    Settings options;  ///< What that view should be set to.
    std::string offer; ///< The words of a link that makes `edit`; empty for none.
    ExperimentEdit edit;
};

/// The outlook first. None is good beside a run that is unsafe or has diverged.
std::vector<Verdict> verdictsOn(const ShownRun& shown, const Problem& problem, const Task& task);

/// About the run's own iterations and restart, on quadratics.
Verdict outlookVerdict(const ShownRun& shown, const Problem& problem, const Task& task);

/// The selected run's worst case over convex functions, and a warning if other visible runs can fail on them.
/// These take longer than the rest.
std::vector<Verdict> guaranteeVerdicts(const Study& study, const Task& task);
/// What stands in for them meanwhile.
Verdict awaitedGuarantee();

/// Whether a run converges on every function of the objective's class.
struct AlwaysAnswer {
    Converges answer = Converges::Unknown;
    std::string text; ///< The same in a few words.
    Verdict verdict;  ///< The evidence.
};

/// For the selected run. It can take as long as the worst case.
AlwaysAnswer alwaysAnswer(const Study& study, const Task& task);

} // namespace stepscope
