#pragma once

#include "core/analysis/absolute_stability.h"
#include "core/numerics/geometry.h"

namespace stepscope {

/// A stability region as it appears in one window onto the μ plane.
struct Region {
    Path inside;   ///< Closed loops, to be filled by the even-odd rule.
    Path boundary; ///< The root locus where no other root is outside the circle.
    Path loops;    ///< The rest of the locus, which bounds nothing.
};

/// Accurate to a fraction of a pixel, at any zoom.
Region regionIn(const Characteristic& characteristic, const Box& window, int width, int height,
                const Task& task = Task::unwatched());

/// A box that shows what matters of the region. It always holds the origin.
Box regionBounds(const Characteristic& characteristic);

} // namespace stepscope
