#pragma once

#include "core/view/verdicts.h"

namespace stepscope {

/// Whether a run converges on its own objective, from its trace alone.
enum class Here { NotRun, TooEarly, StartsAtRest, Diverges, Cycles, Rises, Slow, Falls };

/// The selected run's formula and verdicts, in words. In formulas, scripts stand in _{…} and ^{…}.
struct MethodCard {
    /// One line, with the verdicts of its topic as evidence.
    struct Answer {
        Verdict::Topic topic = Verdict::Topic::Here;
        Verdict::Tone tone = Verdict::Tone::Neutral;
        std::string question;
        std::string text;
        std::vector<std::size_t> evidence; ///< Places among the verdicts.
    };

    std::string name;
    int colour = 0;
    Texts formulas;  ///< As its paper or its author has it.
    Texts multistep; ///< The same with α and β, and with their values at the cursor. Empty without rows.
    std::vector<Verdict> verdicts;
    bool quadratic = false; ///< Of the objective.
    Here here = Here::TooEarly;
    std::string hereText;            ///< The same in a few words, with the numbers.
    std::optional<Converges> always; ///< Nothing until `add` has brought it.

    /// Puts `guaranteeVerdicts` after the outlook.
    void add(std::vector<Verdict> guarantees);
    /// Puts its verdict before those.
    void add(AlwaysAnswer answer);

    /// In the order of their topics. The last, on the theory, has no text.
    [[nodiscard]] std::vector<Answer> answers() const;
};

MethodCard methodCard(const Study& study, const Task& task);

} // namespace stepscope
