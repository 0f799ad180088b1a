#include "core/data/right_side.h"

#include "core/data/array_choice.h"
#include "core/data/table_selection.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

[[noreturn]] void refuseShape(std::size_t rows, std::size_t columns, std::size_t wanted) {
    throw InputError("rhs", "is " + std::to_string(rows) + " × " + std::to_string(columns) +
                                ", but the matrix has " + countText(wanted, "row"));
}

/// The column that `target` names, or else the only one that does not label the rows.
const TableColumn& columnWithTargets(const Table& table, const DataFile& file, const Settings& choices) {
    if (choices.has("target") && table.columns.size() > 1)
        return targetColumn(table, choices);
    for (const TableColumn& column : std::span(table.columns).first(table.columns.size() - 1))
        if (column.numeric && !column.rowIndex)
            throw InputError::inFile(file.name, 0,
                                     "a right-hand side must be one column; set \"target\" to choose one")
                .inKey("rhs");
    return table.columns.back();
}

/// In a single column a header is hard to tell from a label, but the number of rows settles it.
void settleHeaderByCount(const Table& table, std::size_t wanted, TableColumn& targets, Texts& notices) {
    Vector& cells = targets.cells;
    // pandas heads a series that has no name with a 0.
    const bool firstIsName =
        targets.numeric ? cells.front() == 0 : std::ranges::count(cells, cells.front()) == 1;
    const auto label = std::ranges::find(targets.words, targets.name);
    if (!table.hasHeader && cells.size() == wanted + 1 && firstIsName) {
        notices.emplace_back("The first line of the right-hand side is read as its header.");
        cells.erase(cells.begin());
    } else if (table.hasHeader && cells.size() + 1 == wanted && label != targets.words.end()) {
        cells.insert(cells.begin(), static_cast<double>(label - targets.words.begin()));
    }
}

TableColumn targetsInTable(const Table& table, const DataFile& file, std::size_t rows,
                           const Settings& choices, Texts& notices) {
    const auto cellAt = [&file](const TableColumn& column, std::size_t row) {
        if (column.faultLine > 0)
            throw InputError::inFile(file.name, column.faultLine, column.fault).inKey("rhs");
        return column.at(row);
    };
    TableColumn targets;
    if (table.rows == 1 && rows > 1 && std::ranges::all_of(table.columns, &TableColumn::numeric)) {
        for (const TableColumn& column : table.columns)
            targets.cells.push_back(cellAt(column, 0));
    } else {
        const TableColumn& column = columnWithTargets(table, file, choices);
        targets = {.name = column.name, .numeric = column.numeric, .words = column.words};
        for (std::size_t row = 0; row < table.rows; ++row)
            targets.cells.push_back(cellAt(column, row));
        settleHeaderByCount(table, rows, targets, notices);
    }
    if (targets.cells.size() != rows)
        refuseShape(targets.cells.size(), 1, rows);
    return targets;
}

} // namespace

void refuseInfinity(const SparseRows& rows, const DataFile& file, bool alsoNaN) {
    const auto bad = std::ranges::find_if(
        rows.values, [alsoNaN](double value) { return alsoNaN ? !std::isfinite(value) : std::isinf(value); });
    if (bad == rows.values.end())
        return;
    const auto place = static_cast<std::size_t>(bad - rows.values.begin());
    throw InputError::inFile(
        file.name, 0,
        "the entry (" + std::to_string(std::ranges::upper_bound(rows.starts, place) - rows.starts.begin()) +
            ", " + std::to_string(rows.indices[place] + 1) + ") is not a finite number")
        .inKey("file");
}

std::size_t targetPlace(const Settings& choices, std::size_t columns, std::size_t usual) {
    const double number = choices.has("target") ? columnNumber(choices.text("target")).value_or(0)
                                                : static_cast<double>(usual + 1);
    if (!(number >= 1 && number <= static_cast<double>(columns)) || number != std::floor(number))
        throw InputError("target", "must be a column's number, from 1 to " + std::to_string(columns));
    return static_cast<std::size_t>(number) - 1;
}

Vector columnOf(const SparseRows& rows, std::size_t column) {
    Vector values;
    for (std::size_t row = 0; row < rows.rows(); ++row)
        values.push_back(cellOf(rows, row, column));
    return values;
}

void requireNumbers(const TableColumn& targets) {
    if (!targets.numeric)
        throw InputError("rhs", inQuotes(targets.name) +
                                    " does not hold numbers; set \"positive\" to the label "
                                    "that counts as +1, or use logistic regression");
}

TableColumn targetsInArray(const NamedArray& array, const DataFile& file, std::size_t rows,
                           const Settings& choices, Texts& notices, const Task& task) {
    const bool across = array.rows == 1 && array.columns == rows;
    if (array.whyNot.empty() && array.rows != rows && !across)
        refuseShape(array.rows, array.columns, rows);
    const auto content = contentOf(array, file, "rhs", task);
    const SparseRows& side = content->rows;
    refuseInfinity(side, file, false);
    TableColumn targets{.name = array.name, .numeric = !array.text, .words = content->words};
    if (side.rows() != rows) {
        for (std::size_t i = 0; i < side.columns; ++i)
            targets.cells.push_back(cellOf(side, 0, i));
        return targets;
    }
    const std::size_t column = targetPlace(choices, side.columns, 0);
    if (side.columns > 1)
        notices.push_back("Of " + countText(side.columns, "right-hand side") + ", number " +
                          countText(column + 1) + " is used; \"target\" chooses another.");
    targets.cells = columnOf(side, column);
    return targets;
}

TableColumn targetsInFile(const DataFile& file, std::size_t rows, const Settings& choices, Texts& notices,
                          const Task& task) {
    TableColumn targets;
    if (const auto* const table = std::get_if<Table>(&file.content)) {
        targets = targetsInTable(*table, file, rows, choices, notices);
    } else {
        const bool arrays = std::holds_alternative<ArrayFile>(file.content);
        const Texts names = arrays ? arrayNames(file) : Texts();
        const NamedArray* array = nullptr;
        for (const std::string& name : names.size() == 1 ? names : Texts{"b", "y"})
            array = array == nullptr && arrays ? arrayNamed(file, name) : array;
        if (array == nullptr)
            throw InputError::inFile(file.name, 0,
                                     "a right-hand side must be one array, or one called b or y")
                .inKey("rhs");
        targets = targetsInArray(*array, file, rows, choices, notices, task);
    }
    targets.name = std::filesystem::path(file.name).filename().string();
    return targets;
}

} // namespace stepscope
