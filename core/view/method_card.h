#pragma once

#include "core/view/verdicts.h"

namespace stepscope {

/// Whether a run converges on its own objective, from its trace alone.
enum class Here { NotRun, TooEarly, StartsAtRest, Diverges, Rises, Slow, Falls };

/// The selected run's recurrence and verdicts, in words.
struct MethodCard {
    /// One term on the right of x[n+k] = ….
    struct Term {
        double weight = 0;
        std::size_t offset = 0; ///< The j of x[n+j].
        bool gradient = false;
    };

    std::string name;
    int colour = 0;
    std::size_t steps = 1; ///< 0 for a run without a multistep form.
    std::size_t n = 0;
    double step = 0;
    std::vector<Term> terms;
    std::vector<Verdict> verdicts;
    bool quadratic = false; ///< Of the objective.
    /// The method in symbols: its recurrence and then the coefficients, or the statements of its rule. In the
    /// first case an index stands in braces after an underscore.
    std::string recurrence;
    Texts definitions;
    Here here = Here::TooEarly;
    std::string hereText;            ///< The same in a few words, with the numbers.
    std::optional<Converges> always; ///< Nothing until `add` has brought it.
    std::string alwaysText = "Looking for a proof or a counterexample…";
    std::size_t guaranteeCount = 0; ///< How many verdicts after the first are about convex functions.

    /// Puts `guaranteeVerdicts` after the outlook.
    void add(std::vector<Verdict> guarantees);
    /// Puts its verdict before those.
    void add(AlwaysAnswer answer);
};

MethodCard methodCard(const Study& study, const Task& task);

} // namespace stepscope
