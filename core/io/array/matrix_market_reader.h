#pragma once

#include "core/io/array/array_file.h"
#include "core/io/stream/line_reader.h"

namespace stepscope {

/// Reads a real matrix, with both triangles of a symmetric one.
NamedArray readMatrixMarket(LineReader& lines);

/// The words of a Matrix Market banner in lower case, or nothing if the line is not one.
std::optional<Texts> matrixMarketBanner(std::string_view line);

} // namespace stepscope
