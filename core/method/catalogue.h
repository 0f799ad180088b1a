#pragma once

#include "core/base/parameter.h"
#include "core/method/method.h"

namespace stepscope {

/// The objective's constants. They are functions, since L can be costly and is often not needed.
struct Constants {
    std::function<double()> smoothness;
    std::function<double()> strongConvexity;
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
};

struct ScheduleKind {
    std::string key;
    std::string label;
    Parameters parameters;
    std::function<Schedule(const Settings&)> schedule;
    bool typed = false; ///< The user gives the steps.
};

const std::vector<MethodKind>& methodCatalogue();
const std::vector<ScheduleKind>& scheduleCatalogue();

// Both throw an input error for an unknown name.
const MethodKind& methodKindOf(const Settings& run);
const ScheduleKind& scheduleKindOf(const Settings& run);

} // namespace stepscope
