#pragma once

#include "core/base/numbers.h"
#include "core/base/text.h"

#include <algorithm>
#include <cstdint>

namespace stepscope {

struct TableColumn {
    std::string name; ///< "column 3" where the file gives none.
    bool numeric = true;
    bool rowIndex = false;       ///< Labels of the rows, as pandas and R write them.
    bool categorical = false;    ///< Declared so, although its values are numbers.
    bool declaredUnused = false; ///< The file lists its inputs and outputs, and this is neither.
    /// NaN for a missing cell. In a text column, places in `words`.
    Vector cells;
    /// A sparse column has a cell for each of these rows, in rising order, and a last cell for all the
    /// others.
    std::optional<std::vector<std::uint32_t>> listedRows;
    Texts words;
    /// The first cell that keeps a numeric column from being used. It matters only if the column is.
    std::string fault;
    std::size_t faultLine = 0;

    [[nodiscard]] double at(std::size_t row) const {
        if (!listedRows)
            return cells[row];
        const auto found = std::ranges::lower_bound(*listedRows, row);
        return found != listedRows->end() && *found == row
                   ? cells[static_cast<std::size_t>(found - listedRows->begin())]
                   : cells.back();
    }
};

struct Table {
    std::vector<TableColumn> columns;
    std::size_t rows = 0;
    Texts notices;
    /// Another line above the columns, by which they may be named too. Empty if there is none.
    Texts aliases;
    /// Whether the header has numbers, and a number that the user gives should still count the columns.
    bool numbersArePlaces = false;
    std::optional<std::size_t> declaredTarget; ///< The column that the file itself calls its output.
    bool hasHeader = false;
    bool headerIsGuessed = false; ///< Otherwise the format declares it.
};

} // namespace stepscope
