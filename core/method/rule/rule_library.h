#pragma once

#include "core/method/rule/rule_method.h"

// The methods in resources/rules, which the build puts into the program.
// A `parameter` line there gives the name, the default, the two ends of the slider and the help. `#` before
// the name marks a whole number. `<` or `<=` before the upper end makes that end a limit.
namespace stepscope::rules {

struct LibraryRule {
    /// The key, label, help, parameters and default a. The key "m" stands for the objective's unless it is
    /// given.
    MethodKind kind;
    Source source;
};

/// Throws an input error for a line that is not understood.
LibraryRule parseLibraryRule(const std::string& key, std::string_view text);

const std::vector<LibraryRule>& library();
MethodKind kindOf(const LibraryRule& entry);
/// With the values of a run's table, which has its defaults, as parameters.
Source sourceOf(const LibraryRule& entry, const Settings& run);

} // namespace stepscope::rules
