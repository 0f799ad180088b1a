#pragma once

#include "core/io/array/array_file.h"
#include "core/io/stream/line_reader.h"

namespace stepscope {

/// By a file's first lines.
bool isHarwellBoeing(const Texts& head);
/// Also reads the Rutherford-Boeing format. The matrix is called A, and full right-hand sides b.
ArrayFile readHarwellBoeing(LineReader& lines);

} // namespace stepscope
