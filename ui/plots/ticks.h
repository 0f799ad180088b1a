#pragma once

#include "core/view/figure.h"

namespace stepscope::ui {

struct Ticks {
    Vector major;
    Texts labels;
    Vector minor;
};

/// About `wanted` round values in the axis's range, with labels just long enough to differ.
Ticks ticksFor(const Axis& axis, double wanted);

} // namespace stepscope::ui
