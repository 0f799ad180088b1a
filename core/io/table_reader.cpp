#include "core/io/table_reader.h"

#include "core/base/input_error.h"
#include "core/io/table_layout.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace stepscope {
namespace {

struct Sighting {
    std::size_t line = 0;
    std::string cell;

    void note(std::size_t atLine, const std::string& text) {
        if (line == 0)
            *this = {atLine, text};
    }
};

/// "1,234" may be a thousand and more; "0,234", "1,23" and "1234,567" may not.
bool mayGroupThousands(std::string_view cell) {
    if (!isDigit(cell.front()))
        cell.remove_prefix(1);
    const std::size_t comma = cell.find(',');
    return comma >= 1 && comma <= 3 && cell.front() != '0' && cell.size() == comma + 4 &&
           std::ranges::all_of(cell.substr(comma + 1), isDigit);
}

class ColumnBuilder {
public:
    /// Returns the bytes that the cell took.
    std::size_t add(const std::string& cell, std::size_t line) {
        const bool missing = isMissingCell(cell);
        const bool comma = cell.find(',') != std::string::npos;
        const auto number = comma ? parseCommaNumber(cell) : parseNumber(cell);
        const bool usable = number && std::isfinite(*number);
        isWord_.push_back(!usable && !missing);
        numbers_ += number ? 1 : 0;
        words_ += number || missing ? 0 : 1;
        if (!isWord_.back()) {
            column_.cells.push_back(usable ? *number : notANumber);
            if (usable && comma)
                (mayGroupThousands(cell) ? doubtfulComma : decimalComma).note(line, cell);
            if (usable && cell.find('.') != std::string::npos)
                decimalPoint.note(line, cell);
            return sizeof(double);
        }
        stray_.note(line, cell);
        const std::size_t known = codes_.size();
        column_.cells.push_back(codeOf(cell));
        return sizeof(double) + (codes_.size() > known ? 2 * (cell.size() + 64) : 0);
    }

    [[nodiscard]] bool empty() const { return numbers_ + words_ == 0; }
    [[nodiscard]] bool numeric() const { return numbers_ >= words_; }

    TableColumn finish(const std::string& name, std::size_t place) {
        column_.name = name.empty() ? "column " + std::to_string(place + 1) : name;
        column_.numeric = numeric();
        if (column_.numeric && stray_.line > 0)
            fault(stray_, parseNumber(stray_.cell) ? "is not a finite number"
                                                   : "is not a number, like the rest of the column");
        for (std::size_t row = 0; row < isWord_.size() && !column_.numeric; ++row)
            if (!isWord_[row] && !std::isnan(column_.cells[row]))
                column_.cells[row] = codeOf(exactText(column_.cells[row]));
        return std::move(column_);
    }

    void fault(const Sighting& sighting, const std::string& cause) {
        if (sighting.line == 0 || column_.faultLine > 0)
            return;
        column_.fault = inQuotes(sighting.cell) + " " + cause;
        column_.faultLine = sighting.line;
    }

    Sighting decimalPoint;
    Sighting decimalComma;
    Sighting doubtfulComma;

private:
    double codeOf(const std::string& word) {
        const auto [entry, added] = codes_.try_emplace(word, static_cast<double>(codes_.size()));
        if (added)
            column_.words.push_back(word);
        return entry->second;
    }

    TableColumn column_;
    std::vector<bool> isWord_;
    std::unordered_map<std::string, double> codes_;
    Sighting stray_;
    std::size_t numbers_ = 0;
    std::size_t words_ = 0;
};

/// Commas in numbers are taken as decimal only where nothing in the file speaks against it.
void settleDecimalMark(std::vector<ColumnBuilder>& builders, char delimiter, Texts& notices) {
    const auto any = [&builders](Sighting ColumnBuilder::* kind) {
        return std::ranges::any_of(builders, [kind](const ColumnBuilder& builder) {
            return builder.numeric() && (builder.*kind).line > 0;
        });
    };
    const bool points = any(&ColumnBuilder::decimalPoint);
    const bool commas = any(&ColumnBuilder::decimalComma);
    if (!commas && !any(&ColumnBuilder::doubtfulComma))
        return;
    if (!points && (commas || delimiter == ';')) {
        notices.emplace_back("Commas in numbers are read as decimal marks.");
        return;
    }
    for (ColumnBuilder& builder : builders) {
        if (!builder.numeric())
            continue;
        if (commas)
            builder.fault(builder.decimalPoint, "has a point where other numbers have a decimal comma; use "
                                                "one decimal mark, and no thousands separators");
        else
            builder.fault(
                builder.doubtfulComma,
                "could have a decimal comma or a thousands separator; save the numbers without separators");
        if (builder.decimalPoint.line == 0 && commas)
            builder.fault(builder.decimalComma,
                          "has a comma where other numbers have a decimal point; use one decimal mark");
    }
}

void readCells(LineReader& lines, std::string_view line, char delimiter, Texts& cells) {
    if (splitCells(line, delimiter, cells))
        return;
    const std::size_t first = lines.line();
    for (std::string record(line); !splitCells(record, delimiter, cells);) {
        const auto more = lines.line() < first + mostLinesInRow ? lines.next() : std::nullopt;
        if (!more)
            throw InputError::inFile(lines.name(), first, "a quote is never closed; is the file cut short?");
        record.append(" ").append(*more);
    }
}

bool countsRows(const Vector& cells) {
    return cells.front() == std::floor(cells.front()) &&
           std::ranges::adjacent_find(
               cells, [](double a, double b) { return !(b > a && b == std::floor(b)); }) == cells.end();
}

} // namespace

Table readTable(LineReader& lines) {
    TableLayout layout = layoutOf(lines.head());
    const bool named = !layout.names.empty();
    layout.names.resize(layout.columns);
    std::vector<ColumnBuilder> builders(layout.columns);
    Table table;
    Texts cells;
    for (std::size_t bytes = 0; const auto line = lines.next();) {
        if (lines.line() < layout.firstDataLine || isCommentLine(*line))
            continue;
        readCells(lines, *line, layout.delimiter, cells);
        if (std::ranges::all_of(cells, &std::string::empty))
            continue;
        // Spare delimiters at the end of some lines are harmless.
        while (cells.size() > layout.columns && cells.back().empty())
            cells.pop_back();
        if (cells.size() + 1 == layout.columns && table.rows > 0 && builders.back().empty() &&
            layout.names.back().empty())
            cells.emplace_back();
        if (cells.size() != layout.columns)
            lines.fail("this row has " + countText(cells.size(), "cell") + " where the others have " +
                       countText(layout.columns) +
                       (cells.size() < layout.columns ? "; is the file cut short?" : ""));
        for (std::size_t column = 0; column < layout.columns; ++column)
            bytes += builders[column].add(cells[column], lines.line());
        ++table.rows;
        lines.noteMemory(2 * bytes);
    }
    if (table.rows == 0)
        throw InputError::inFile(
            lines.name(), 0,
            "no rows of numbers were found; a LIBSVM file, a table or a Matrix Market file is needed");

    if (layout.titleLines > 0)
        table.notices.push_back("Skipped " + countText(layout.titleLines, "line") + " above the table.");
    settleDecimalMark(builders, layout.delimiter, table.notices);
    while (builders.size() > 1 && builders.back().empty() && layout.names[builders.size() - 1].empty())
        builders.pop_back();
    for (std::size_t column = 0; column < builders.size(); ++column)
        table.columns.push_back(builders[column].finish(layout.names[column], column));
    table.columns[0].rowIndex =
        named && layout.names[0].empty() && table.columns[0].numeric && countsRows(table.columns[0].cells);
    return table;
}

} // namespace stepscope
