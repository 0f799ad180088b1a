#pragma once

#include "core/base/numbers.h"
#include "core/io/line_reader.h"

#include <cstdint>

namespace stepscope {

struct TableColumn {
    std::string name; ///< "column 3" where the file gives none.
    bool numeric = true;
    bool rowIndex = false; ///< Unnamed and first, counting the rows, as pandas and R write it.
    /// NaN for a missing cell. In a text column, places in `words`.
    Vector cells;
    Texts words;
    /// The first cell that keeps a numeric column from being used. It matters only if the column is.
    std::string fault;
    std::size_t faultLine = 0;
};

struct Table {
    std::vector<TableColumn> columns;
    std::size_t rows = 0;
    Texts notices;
};

Table readTable(LineReader& lines);

} // namespace stepscope
