#pragma once

#include "core/base/capability.h"
#include "core/method/weight.h"

namespace stepscope::rules {

/// A number that a rule hands from pass to pass. In `next`, `Weight::carried(i)` is the i-th of these
/// numbers.
struct NumberRecurrence {
    std::string name;
    Weight first;
    Weight next;
};

/// Each number as a formula in n alone. It is absent if one of the recurrences is of no known kind.
Capability<std::vector<Weight>> closedFormsOf(const std::vector<NumberRecurrence>& numbers);

/// The same weight with `n` as its index. It must read no carried number.
Weight weightAtIndex(const Weight& weight, const Weight& n);

} // namespace stepscope::rules
