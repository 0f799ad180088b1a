#include "core/io/table_reader.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"
#include "core/io/column_builder.h"
#include "core/io/table_layout.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace stepscope {
namespace {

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

/// Finding the layout splits the first lines in two ways at once.
void requireRoomForWidth(const LineReader& lines) {
    double all = 0;
    double widest = 0;
    for (const std::string& line : lines.head()) {
        double cells = 0;
        for (const char delimiter : {',', ';', '\t', '|', ' '})
            cells = std::max(cells, static_cast<double>(std::ranges::count(line, delimiter)));
        all += cells;
        widest = std::max(widest, cells);
    }
    requireMemory(std::max(100 * all, ColumnBuilder::bytesEach * widest),
                  "a table with " + countText(static_cast<std::size_t>(widest) + 1, "column"));
}

/// Takes in the rows, but holds back those that may turn out to be totals at the foot.
class RowCollector {
public:
    RowCollector(std::size_t columns, Table& table) : builders(columns), table_(table) {}

    /// Takes the cells away.
    void add(Texts& cells, std::size_t line) {
        if (last_.line > 0)
            take(last_);
        last_.line = 0;
        if (hasSummaryLabel(cells) && footer_.size() < 6) {
            footer_.push_back({std::exchange(cells, {}), line});
            return;
        }
        for (const HeldRow& row : std::exchange(footer_, {}))
            takeDoubtful(row);
        last_.cells.swap(cells);
        last_.line = line;
    }

    void finish() {
        if (last_.line > 0 && table_.rows >= 3 && agreement(last_.cells, 1, 1e-9).complete())
            leaveOut(last_);
        else if (last_.line > 0)
            take(last_);
        for (const HeldRow& row : footer_) {
            const auto count = static_cast<double>(table_.rows);
            if (table_.rows > 0 &&
                (isTotal(labelOf(row.cells)) || agreement(row.cells, 1, 1e-2).agreeing > 0 ||
                 agreement(row.cells, count, 1e-2).complete()))
                leaveOut(row);
            else
                takeDoubtful(row);
        }
    }

    std::vector<ColumnBuilder> builders;
    std::size_t bytes = 0;

private:
    struct HeldRow {
        Texts cells;
        std::size_t line = 0;
    };
    struct Agreement {
        std::size_t agreeing = 0;
        std::size_t differing = 0;

        [[nodiscard]] bool complete() const { return agreeing >= 2 && differing == 0; }
    };

    static std::string labelOf(const Texts& cells) {
        for (const std::string& cell : std::span(cells).first(std::min<std::size_t>(cells.size(), 3)))
            if (!cell.empty() && cell.size() < 16 && cell.front() >= 'A')
                return lowered(cell.substr(0, cell.find(':')));
        return {};
    }
    static bool isTotal(const std::string& label) {
        return label == "total" || label == "totals" || label == "sum" || label == "grand total" ||
               label == "subtotal";
    }
    [[nodiscard]] bool hasSummaryLabel(const Texts& cells) const {
        const std::string label = labelOf(cells);
        return (isTotal(label) || label == "mean" || label == "average" || label == "all") &&
               !ordinary_.contains(label);
    }

    /// With the sums of the columns so far, divided by `divisor`.
    [[nodiscard]] Agreement agreement(const Texts& cells, double divisor, double tolerance) const {
        Agreement result;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const auto number = numberInCell(cells[i]);
            if (!number || !builders[i].numeric() || (number->value == 0 && builders[i].sum() == 0))
                continue;
            const bool agrees = std::abs(number->value - (builders[i].sum() / divisor)) <=
                                tolerance * std::abs(number->value);
            result.agreeing += agrees ? 1 : 0;
            // The first cell may be the row's number.
            result.differing += agrees || (i == 0 && cells.size() > 3) ? 0 : 1;
        }
        return result;
    }

    void take(const HeldRow& row) {
        for (std::size_t column = 0; column < builders.size(); ++column)
            bytes += builders[column].add(row.cells[column], row.line);
        ++table_.rows;
    }
    void takeDoubtful(const HeldRow& row) {
        const std::string label = labelOf(row.cells);
        if (ordinary_.insert(label).second && isTotal(label))
            table_.notices.push_back("Line " + countText(row.line) +
                                     " may hold totals, but is read as data, since it is not at the foot.");
        take(row);
    }
    void leaveOut(const HeldRow& row) {
        table_.notices.push_back("Left out line " + countText(row.line) + ", a row of totals or means.");
    }

    Table& table_;
    HeldRow last_;
    std::vector<HeldRow> footer_;
    std::set<std::string> ordinary_; ///< Labels that have occurred among the data.
};

bool countsRows(Vector cells) {
    if (!std::ranges::all_of(cells, [](double cell) { return cell == std::floor(cell); }))
        return false;
    std::ranges::sort(cells);
    return std::ranges::adjacent_find(cells) == cells.end();
}

/// The leading columns without a name, or with one that pandas and R give to an index that was read as data.
void markRowLabels(Table& table, const Texts& names) {
    for (std::size_t place = 0; place + 1 < std::min(names.size(), table.columns.size()); ++place) {
        const std::string& name = names[place];
        TableColumn& column = table.columns[place];
        const bool spare = place + 2 < table.columns.size();
        const bool fromR =
            place > 0 && (name == "X" || name.starts_with("X.")) && table.columns[0].cells.front() == 1;
        column.rowIndex =
            (name.empty() && (place == 0 || spare)) || name.starts_with("Unnamed: 0") ||
            name.starts_with("...") || name == "rownames" || name == "row.names" ||
            (spare && (fromR || name == "index" || name == "level_0") && countsRows(column.cells));
        if (!column.rowIndex)
            break;
    }
}

} // namespace

Table readTable(LineReader& lines, std::optional<bool> header) {
    requireRoomForWidth(lines);
    TableLayout layout = layoutOf(lines.head(), header);
    Table table{.notices = layout.notices,
                .aliases = layout.aliases,
                .numbersArePlaces = layout.numbersArePlaces,
                .hasHeader = !layout.names.empty(),
                .headerIsGuessed = true};
    RowCollector rows(layout.columns, table);
    const auto unnamed = [&layout](std::size_t place) {
        return place >= layout.names.size() || layout.names[place].empty();
    };
    bool lastFilled = false;
    bool any = false;
    for (Texts cells; const auto line = lines.next();) {
        if (lines.line() < layout.firstDataLine || isCommentLine(*line))
            continue;
        readCells(lines, *line, layout.delimiter, cells);
        if (std::ranges::all_of(cells, &std::string::empty))
            continue;
        // Spare delimiters at the end of some lines are harmless.
        while (cells.size() > layout.columns && cells.back().empty())
            cells.pop_back();
        if (cells.size() + 1 == layout.columns && any && !lastFilled && unnamed(cells.size()))
            cells.emplace_back();
        if (cells.size() != layout.columns)
            lines.fail("this row has " + countText(cells.size(), "cell") + " where the others have " +
                       countText(layout.columns) +
                       (cells.size() < layout.columns ? "; is the file cut short?" : ""));
        lastFilled = lastFilled || !cells.back().empty();
        any = true;
        rows.add(cells, lines.line());
        lines.noteMemory(2 * rows.bytes);
    }
    rows.finish();
    if (table.rows == 0)
        throw InputError::inFile(lines.name(), 0,
                                 "no rows of numbers were found; a table, or a LIBSVM, ARFF, Matrix Market, "
                                 "NumPy or MATLAB file is needed");
    while (rows.builders.size() > 1 && rows.builders.back().empty() && unnamed(rows.builders.size() - 1))
        rows.builders.pop_back();
    ColumnBuilder::finish(std::move(rows.builders), layout.names, layout.delimiter, table);
    markRowLabels(table, layout.names);
    return table;
}

} // namespace stepscope
