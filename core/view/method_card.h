#pragma once

#include "core/view/verdicts.h"

namespace stepscope {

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

    /// Puts `guaranteeVerdicts` after the outlook.
    void add(std::vector<Verdict> guarantees);
};

MethodCard methodCard(const Study& study, const Task& task);

} // namespace stepscope
