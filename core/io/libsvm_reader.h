#pragma once

#include "core/io/stream/line_reader.h"
#include "core/numerics/sparse_rows.h"

namespace stepscope {

struct LibsvmFile {
    SparseRows features;
    Vector labels;
    std::size_t firstIndex = 1; ///< What the file calls its first column: 0 if a 0 occurs in it.
    Texts notices;
};

LibsvmFile readLibsvm(LineReader& lines);

} // namespace stepscope
