#pragma once

#include "core/design/aim.h"
#include "core/experiment/plan.h"

namespace stepscope {

/// A run's figures from the ordinary solver and analyses, for the problem's L. NaN where one was not asked
/// for or does not exist.
struct Appraisal {
    double last = notANumber; ///< The final f; infinite if the run diverges.
    double quadratic = notANumber;
    double convex = notANumber; ///< The checked upper bound; infinite if there is none.
    bool implicit = false;      ///< The floors then do not apply.

    [[nodiscard]] double of(Goal goal) const;
    [[nodiscard]] Score score(const Aim& aim, double smoothness) const;
};

/// Why a search for this aim cannot judge the run, as the end of a sentence; empty if it can.
std::string whyNotAppraised(const Plan& plan, const Aim& aim, double smoothness);

enum class Detail {
    Aim,  ///< Only what the score needs.
    Full, ///< W and C too, where they are quick.
};

Appraisal appraise(const Settings& run, const Aim& aim, Detail detail, const Problem& problem,
                   const Task& task);

/// Whether the goal is within a thousandth of what no first-order method beats.
bool meetsFloor(const Appraisal& appraisal, const Aim& aim, double smoothness);
/// "W = 0.001953 and C ≤ 0.00932 after 10 iterations.", with a word on the cap and the floor.
std::string appraisalText(const Appraisal& appraisal, const Aim& aim, const Problem& problem,
                          const Task& task);

} // namespace stepscope
