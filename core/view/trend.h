#pragma once

#include "core/view/view.h"

// How a run that has ended was moving at its end. These are observations of one trace, and prove nothing.
namespace stepscope {

/// The number of iterations after which the last points repeat. Nothing for a run that stands still.
std::optional<std::size_t> periodAtEnd(const ShownRun& shown);

/// The factor by which the gradient has grown late in the run, if both it and f kept rising there.
std::optional<double> growthAtEnd(const Trace::Rows& rows);

} // namespace stepscope
