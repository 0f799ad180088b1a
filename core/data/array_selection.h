#pragma once

#include "core/data/selection.h"

namespace stepscope {

/// The array that `matrix` names, or else A, X or the only matrix. Throws an input error in that key.
const NamedArray& chosenMatrix(const DataFile& file, const Settings& choices);
/// The array that `rhs` names, or else b, y or the only vector that fits. Null if there is none.
const NamedArray* chosenRightSide(const DataFile& file, const NamedArray& matrix, const Settings& choices);

/// Without a right-hand side, a matrix is a table.
Selection selectFromArrays(const DataFiles& files, const Settings& choices);

/// Throws an input error unless the chosen matrix is finite, and symmetric to rounding.
SparseRows symmetricMatrixOf(const DataFile& file, const Settings& choices);

} // namespace stepscope
