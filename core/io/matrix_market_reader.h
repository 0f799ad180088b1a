#pragma once

#include "core/data/sparse_rows.h"
#include "core/io/line_reader.h"

namespace stepscope {

/// Reads a real symmetric matrix and returns both of its triangles. Any other matrix is an input error.
SparseRows readMatrixMarket(LineReader& lines);

} // namespace stepscope
