#pragma once

#include "core/data/selection.h"

namespace stepscope {

/// Without a right-hand side, a matrix is a table.
Selection selectFromArrays(const DataFiles& files, const Settings& choices, TargetKind kind,
                           const Task& task);

/// Throws an input error unless the chosen matrix is finite, and symmetric to rounding.
SparseRows symmetricMatrixOf(const DataFile& file, const Settings& choices,
                             const Task& task = Task::unwatched());

} // namespace stepscope
