#pragma once

#include "core/io/stream/line_reader.h"
#include "core/io/table/table.h"

namespace stepscope {

/// `header` says whether the first row names the columns. Without it that is guessed.
Table readTable(LineReader& lines, std::optional<bool> header = std::nullopt);
Table readArff(LineReader& lines);

} // namespace stepscope
