#include "core/io/table_layout.h"

#include <algorithm>
#include <map>

namespace stepscope {
namespace {

/// Reads up to the closing quote; `position` starts on the opening one.
bool readQuoted(std::string_view line, std::size_t& position, std::string& cell) {
    for (++position; position < line.size(); ++position) {
        if (line[position] == '"') {
            ++position;
            if (!line.substr(position).starts_with('"'))
                return true;
        }
        cell += line[position];
    }
    return false;
}

bool isNumberCell(const std::string& cell) {
    return parseCommaNumber(cell).has_value();
}
bool isWordCell(const std::string& cell) {
    return !isMissingCell(cell) && !isNumberCell(cell);
}
std::size_t filledCells(const Texts& cells) {
    return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, ""));
}

struct Split {
    char delimiter = ',';
    std::vector<Texts> rows; ///< One for each line; empty for those that continue a quoted cell.
    std::size_t width = 1;   ///< The most common number of cells.
    double score = 0;
};

/// Splits the row that starts at line `first`, and returns its last line.
std::size_t splitRecord(const Texts& head, std::size_t first, char delimiter, Texts& cells) {
    if (splitCells(head[first], delimiter, cells))
        return first;
    std::string record = head[first];
    for (std::size_t last = first + 1; last < std::min(head.size(), first + mostLinesInRow); ++last) {
        record.append(" ").append(head[last]);
        if (Texts whole; head[last].find('"') != std::string::npos && splitCells(record, delimiter, whole)) {
            cells = std::move(whole);
            return last;
        }
    }
    return first;
}

/// The right delimiter gives many lines of one length, whose cells are numbers.
Split splitWith(const Texts& head, char delimiter) {
    Split split{.delimiter = delimiter, .rows = std::vector<Texts>(head.size())};
    std::map<std::size_t, double> scores;
    for (std::size_t line = 0; line < head.size(); ++line) {
        Texts& cells = split.rows[line];
        const bool comment = isCommentLine(head[line]);
        if (comment)
            splitCells(trimmed(head[line]).substr(1), delimiter, cells);
        else
            line = splitRecord(head, line, delimiter, cells);
        if (comment || filledCells(cells) < 2)
            continue;
        scores[cells.size()] += 0.25 + static_cast<double>(std::ranges::count_if(cells, isNumberCell)) /
                                           static_cast<double>(filledCells(cells));
    }
    for (const auto& [width, score] : scores) {
        if (score < split.score)
            continue;
        split.width = width;
        split.score = score;
    }
    return split;
}

/// Tabs and semicolons are rarely there by accident, so a later candidate must do clearly better.
Split bestSplit(const Texts& head) {
    Split best = splitWith(head, '\t');
    for (const char delimiter : {';', ',', '|', ' '}) {
        Split candidate = splitWith(head, delimiter);
        const bool alignedByTabs = delimiter == ' ' && best.delimiter == '\t';
        if (candidate.score > best.score * (alignedByTabs ? 1.01 : 1.2))
            best = std::move(candidate);
    }
    return best;
}

std::vector<bool> numericColumns(const Split& split) {
    std::vector<int> balance(split.width);
    std::vector<bool> anyNumber(split.width);
    for (const Texts& cells : split.rows) {
        if (cells.size() != split.width || std::ranges::none_of(cells, isNumberCell))
            continue;
        for (std::size_t column = 0; column < split.width; ++column) {
            if (isMissingCell(cells[column]))
                continue;
            const bool number = isNumberCell(cells[column]);
            balance[column] += number ? 1 : -1;
            anyNumber[column] = anyNumber[column] || number;
        }
    }
    for (std::size_t column = 0; column < split.width; ++column)
        anyNumber[column] = anyNumber[column] && balance[column] >= 0;
    return anyNumber;
}

/// A row is data if it has numbers where the others do. One of the wrong length counts if it is mostly
/// numbers, so that it is reported and not passed over as a title.
bool isDataRow(const Texts& cells, const std::vector<bool>& numeric) {
    if (cells.size() != numeric.size())
        return 2 * static_cast<std::size_t>(std::ranges::count_if(cells, isNumberCell)) > filledCells(cells);
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (std::size_t column = 0; column < cells.size(); ++column) {
        numbers += numeric[column] && isNumberCell(cells[column]) ? 1 : 0;
        words += numeric[column] && isWordCell(cells[column]) ? 1 : 0;
    }
    if (numbers + words == 0)
        return std::ranges::any_of(
            cells, [](const std::string& cell) { return !cell.empty() && isMissingCell(cell); });
    return numbers >= words;
}

/// pandas names unnamed columns 0, 1, 2, … and leaves the name of its index empty.
bool isPandasHeader(const Texts& cells) {
    if (cells.size() < 3 || !cells[0].empty())
        return false;
    for (std::size_t column = 1; column < cells.size(); ++column)
        if (cells[column] != std::to_string(column - 1))
            return false;
    return true;
}

} // namespace

bool isMissingCell(std::string_view cell) {
    return cell.empty() || cell == "NA" || cell == "?" || cell == "N/A" || cell == "n/a" || cell == "#N/A";
}

bool isCommentLine(std::string_view line) {
    line = trimmed(line);
    return line == "#" || line.starts_with("# ") || line.starts_with("##") || line.starts_with("% ");
}

bool splitCells(std::string_view line, char delimiter, Texts& cells) {
    const bool spaced = delimiter == ' ';
    if (spaced)
        line = trimmed(line);
    cells.clear();
    for (std::size_t position = 0; position <= line.size(); ++position) {
        while (position < line.size() && isBlank(line[position]) && (spaced || line[position] != delimiter))
            ++position;
        std::string& cell = cells.emplace_back();
        if (position < line.size() && line[position] == '"' && !readQuoted(line, position, cell))
            return false;
        const std::size_t end = std::min(
            spaced ? line.find_first_of(" \t", position) : line.find(delimiter, position), line.size());
        cell += line.substr(position, end - position);
        if (const std::string_view bare = trimmed(cell); bare.size() != cell.size())
            cell = std::string(bare);
        position = end;
    }
    return true;
}

TableLayout layoutOf(const Texts& head) {
    const Split split = bestSplit(head);
    const std::vector<bool> numeric = numericColumns(split);
    TableLayout layout{.delimiter = split.delimiter, .firstDataLine = head.size() + 1};
    for (std::size_t line = 0; line < head.size(); ++line) {
        Texts cells = split.rows[line];
        if (filledCells(cells) == 0)
            continue;
        if (!isCommentLine(head[line]) && !isPandasHeader(cells) && isDataRow(cells, numeric)) {
            layout.firstDataLine = line + 1;
            break;
        }
        ++layout.titleLines;
        // R writes no name above its row names.
        if (cells.size() + 1 == split.width && cells.size() > 1 && head[line].starts_with('"') &&
            line + 1 < head.size() && head[line + 1].starts_with('"') && layout.names.empty())
            cells.insert(cells.begin(), "");
        while (cells.size() > split.width && cells.back().empty())
            cells.pop_back();
        const bool mayReplace = layout.names.empty() || !isCommentLine(head[line]);
        if (cells.size() <= split.width && cells.size() + 1 >= split.width && filledCells(cells) > 1 &&
            mayReplace) {
            // A header one cell short fits only if the rows end in a spare delimiter.
            const bool spare = std::ranges::all_of(split.rows, [&](const Texts& row) {
                return row.size() != split.width || row.back().empty();
            });
            if (cells.size() == split.width || spare)
                layout.names = cells;
        }
    }
    if (!layout.names.empty())
        --layout.titleLines;
    layout.columns = split.width;
    return layout;
}

} // namespace stepscope
