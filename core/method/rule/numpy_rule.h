#pragma once

#include "core/base/capability.h"
#include "core/method/method.h"
#include "core/method/rule/statements.h"

namespace stepscope::rules {

struct NumpySetting {
    Names given; ///< a, and those of L, m and f_star that the rule may read.
    Schedule schedule;
    std::size_t stepsAhead = 0; ///< h is the step with the index n plus this.
    bool term = false;
    bool yieldsPairs = false; ///< Whether a restart needs the gradient's point, if another is measured.
};

/// A rule as the body of a Python generator `method(x)`, which yields the measured point of each iteration.
struct NumpyRule {
    Texts lines;
    bool yieldsPairs = false;
    /// In the proximal form, each vector has one more entry, which is its weight on the newest gradient.
    bool isProximalForm = false;
};

Capability<NumpyRule> numpyRuleOf(const Rule& rule, const NumpySetting& setting);

} // namespace stepscope::rules
