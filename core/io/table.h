#pragma once

#include "core/base/numbers.h"
#include "core/base/text.h"

namespace stepscope {

struct TableColumn {
    std::string name; ///< "column 3" where the file gives none.
    bool numeric = true;
    bool rowIndex = false;    ///< Labels of the rows, as pandas and R write them.
    bool categorical = false; ///< Declared so, although its values are numbers.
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
    /// Another line above the columns, by which they may be named too. Empty if there is none.
    Texts aliases;
    /// Whether the header has numbers, and a number that the user gives should still count the columns.
    bool numbersArePlaces = false;
    bool hasHeader = false;
    bool headerIsGuessed = false; ///< Otherwise the format declares it.
};

} // namespace stepscope
