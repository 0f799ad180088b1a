#pragma once

#include "core/view/view.h"

// What a run's trace does not hold is found by making the same run again. The results are kept with the
// problem.
namespace stepscope {

using Projection = std::function<Point(std::span<const double>)>;

/// The curve of a flow up to the cursor, with points close enough to look smooth however coarsely the run is
/// sampled. For a run that has ended.
Path pathOfFlow(const ViewInput& input, const ShownRun& shown, const Projection& project);

/// The value that a rule's number has after each of the first `count` iterations. It is NaN until a pass has
/// ended.
Vector numberOfRule(const ViewInput& input, const ShownRun& shown, const std::string& name,
                    std::size_t count);

} // namespace stepscope
