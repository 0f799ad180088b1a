#pragma once

#include "core/experiment/worst_function.h"
#include "core/view/view.h"

// What the guarantee view, the card and the exports of a worst case share.
namespace stepscope {

inline constexpr std::string_view guaranteeViewKey = "guarantee";

struct GuaranteeOptions {
    std::size_t iterations;
    Criterion criterion;
    StartBound start;
    bool strong;

    static GuaranteeOptions read(OptionReader& option);
    [[nodiscard]] WorstCaseSpec specOn(const Problem& problem, const Task& task) const;
};

/// The card's: the gap, after a few of the study's iterations, in the objective's own class.
WorstCaseSpec usualSpec(const Study& study, const Task& task);
/// That of the guarantee view's last point if a pane shows it, and otherwise the card's.
WorstCaseSpec specInSight(const Study& study, const Task& task);

/// Makes the function the objective, and brings the curves and the function into sight.
ExperimentEdit runningOf(std::shared_ptr<const FunctionAdopter> adopter,
                         std::shared_ptr<const Guarantee> guarantee, std::size_t iterations);
/// Makes the counterexample the objective, opens the views that show the failure, and says what to look at.
void showFailure(Experiment& experiment, RunId id, const proof::Counterexample& found,
                 const FunctionAdopter& adopter);

} // namespace stepscope
