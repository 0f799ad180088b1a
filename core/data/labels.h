#pragma once

#include "core/base/settings.h"

namespace stepscope {

/// The distinct values of a target, in order, as people would write them.
struct Labels {
    Vector values;
    Texts names;
};

/// `words` is empty for numeric targets; otherwise the targets are places in it. NaN is passed over.
Labels labelsOf(const Vector& targets, const Texts& words);

/// Turns the targets into ±1 and returns a sentence that says how. Of two labels the later is +1,
/// unless `positive` names one. `advice` ends the error for more than two.
std::string makeBinary(Vector& targets, const Texts& words, const std::optional<std::string>& positive,
                       const std::string& advice);

} // namespace stepscope
