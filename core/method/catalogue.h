#pragma once

#include "core/base/parameter.h"
#include "core/method/method.h"

// The lists of the methods and step schedules that a user can choose. Each entry declares its keys, and can
// build its part of a `Method` from the settings of a run.
namespace stepscope {

/// The objective's constants. They are functions, since L can be costly and is often not needed.
struct Constants {
    std::function<double()> smoothness;
    std::function<double()> strongConvexity;
    std::size_t iterations = 1000;
    std::function<double()> minimum; ///< It throws an input error if f* is not known.
};

/// How much of a method is wanted.
struct Purpose {
    std::size_t iterations = 1000;
    bool analysed = true;  ///< Otherwise it is only run, and a rule's rows need not be derived.
    std::string watched{}; ///< A number of a rule that each `Sample` is to have.
};

/// A method with rows, as its paper writes it.
struct PaperForm {
    // The same method as a rule. It may read the method's own keys.
    std::string before;
    std::string rule;
    /// For the card. The name of one of the method's keys stands for its value.
    Texts formulas;
};

struct MethodKind {
    std::string key;
    std::string label;
    std::string help;
    Parameters parameters;
    std::string schedule = "constant";
    /// The default a as a formula in L and m. Empty for half the largest stable a.
    std::string scale;
    /// Fills in the defaults that depend on other keys or on the objective.
    std::function<void(Settings&, const Constants&)> deriveDefaults;
    std::function<Recurrence(const Settings&)> recurrence;
    bool typed = false; ///< The user gives the coefficients, so they may be anything.
    /// For a method that is not defined by its rows, from its table with `a` as a number.
    std::function<Method(const Settings&, const Purpose&, const Task&)> procedure;
    bool takesScheduleAndRestart = true;
    /// Whether a run never reads the step h of its schedule. It may throw an input error. Empty means no.
    std::function<bool(const Settings&)> ignoresSchedule;
    std::string group{}; ///< Its heading in the list of methods.
    std::optional<PaperForm> paper{};
    /// Set for a flow. Its steps only choose where it is sampled, so it has no restart and no best step.
    bool isFlow = false;
};

struct ScheduleKind {
    std::string key;
    std::string label;
    Parameters parameters;
    std::function<Schedule(const Settings&)> schedule;
    bool typed = false; ///< The user gives the steps.
};

const std::vector<MethodKind>& methodCatalogue();
/// The methods by their groups, each with the first sentence of its help.
const std::vector<Choice>& methodChoices();
const std::vector<ScheduleKind>& scheduleCatalogue();

// Both throw an input error for an unknown name.
const MethodKind& methodKindOf(const Settings& run);
const ScheduleKind& scheduleKindOf(const Settings& run);

} // namespace stepscope
