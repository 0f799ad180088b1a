#pragma once

#include "core/io/line_reader.h"
#include "core/numerics/sparse_rows.h"

namespace stepscope {

/// Reads a real symmetric matrix and returns both of its triangles. Any other matrix is an input error.
SparseRows readMatrixMarket(LineReader& lines);

} // namespace stepscope
