#pragma once

#include "core/base/text.h"

namespace stepscope {

/// A quoted cell may hold line breaks.
inline constexpr std::size_t mostLinesInRow = 100;

/// How a table's file is laid out, as told from its first lines.
struct TableLayout {
    char delimiter = ','; ///< A space stands for any run of spaces and tabs.
    std::size_t columns = 0;
    std::size_t firstDataLine = 1;
    Texts names;   ///< Empty without a header.
    Texts aliases; ///< A line above the names that might be the names too.
    bool numbersArePlaces = false;
    Texts notices;
    /// The names are one short, and the rows so far both start with labels and end in an empty cell.
    bool mayLackFirstName = false;
};

TableLayout layoutOf(const Texts& head, std::optional<bool> header);

/// Splits a line into trimmed, unquoted cells. False if it ends inside quotes.
bool splitCells(std::string_view line, char delimiter, Texts& cells);
bool isCommentLine(std::string_view line);

} // namespace stepscope
