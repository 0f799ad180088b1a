#pragma once

#include "core/io/array_file.h"
#include "core/io/line_reader.h"

namespace stepscope {

/// Reads a real matrix, with both triangles of a symmetric one.
NamedArray readMatrixMarket(LineReader& lines);

} // namespace stepscope
