#include "core/data/array_selection.h"

#include "core/data/feature_transforms.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

using ArrayTest = std::function<bool(const NamedArray&)>;

/// Null unless exactly one passes.
const NamedArray* onlyArray(const DataFile& file, const ArrayTest& wanted) {
    const auto& arrays = std::get<ArrayFile>(file.content).arrays;
    return std::ranges::count_if(arrays, wanted) == 1 ? &*std::ranges::find_if(arrays, wanted) : nullptr;
}

Texts arrayNames(const DataFile& file) {
    Texts names;
    for (const NamedArray& array : std::get<ArrayFile>(file.content).arrays)
        names.push_back(array.name);
    return names;
}

/// A struct's field may be named without the struct.
const NamedArray* arrayNamed(const DataFile& file, const std::string& name) {
    const NamedArray* const exact =
        onlyArray(file, [&name](const NamedArray& array) { return array.name == name; });
    return exact != nullptr ? exact : onlyArray(file, [&name](const NamedArray& array) {
        return array.name.ends_with("." + name);
    });
}

const NamedArray& usable(const NamedArray* array, const DataFile& file, const std::string& key) {
    if (!array->rows)
        throw InputError::inFile(file.name, 0, "the array " + inQuotes(array->name) + " " + array->whyNot)
            .inKey(key);
    return *array;
}

std::string shapeText(const SparseRows& rows) {
    return std::to_string(rows.rows()) + " × " + std::to_string(rows.columns);
}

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

/// From 0. `usual` is for when `target` is not given.
std::size_t targetPlace(const Settings& choices, std::size_t columns, std::size_t usual) {
    const double number = choices.has("target") ? parseNumber(choices.text("target")).value_or(0)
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

/// A file that is all right-hand side: one array, or a table whose last column it is.
std::shared_ptr<const SparseRows> rightSideIn(const DataFile& file, std::size_t wanted, Texts& notices) {
    if (const auto* const table = std::get_if<Table>(&file.content)) {
        const TableColumn& last = table->columns.back();
        const bool across = table->rows == 1;
        for (const TableColumn& column : table->columns)
            if ((across || &column == &last) ? !column.numeric || column.faultLine > 0
                                             : column.numeric && !column.rowIndex)
                throw InputError::inFile(file.name, column.faultLine,
                                         "a right-hand side must be one column of numbers")
                    .inKey("rhs");
        // pandas heads a series without a name with a 0.
        const std::size_t first =
            !across && !table->hasHeader && table->rows == wanted + 1 && last.cells[0] == 0 ? 1 : 0;
        if (first > 0)
            notices.emplace_back("The 0 above the right-hand side is read as its header.");
        return std::make_shared<SparseRows>(denseRowsOf(
            across ? table->columns.size() : table->rows - first, 1, [&](std::size_t i, std::size_t) {
                return across ? table->columns[i].cells[0] : last.cells[first + i];
            }));
    }
    const NamedArray* array = nullptr;
    if (std::holds_alternative<ArrayFile>(file.content))
        for (const char* const name : {"", "b", "y"})
            if (array == nullptr)
                array = *name == 0 ? onlyArray(file, [](const NamedArray&) { return true; })
                                   : arrayNamed(file, name);
    if (array == nullptr)
        throw InputError::inFile(file.name, 0, "a right-hand side must be one array, or one called b or y")
            .inKey("rhs");
    return usable(array, file, "rhs").rows;
}

Vector targetsFrom(const SparseRows& side, const SparseRows& matrix, const Settings& choices,
                   Texts& notices) {
    if (side.rows() == 1 && side.columns == matrix.rows()) {
        Vector targets;
        for (std::size_t i = 0; i < side.columns; ++i)
            targets.push_back(cellOf(side, 0, i));
        return targets;
    }
    if (side.rows() != matrix.rows())
        throw InputError("rhs",
                         "is " + shapeText(side) + ", but the matrix has " + countText(matrix.rows(), "row"));
    const std::size_t column = targetPlace(choices, side.columns, 0);
    if (side.columns > 1)
        notices.push_back("Of " + countText(side.columns, "right-hand side") + ", number " +
                          countText(column + 1) + " is used; \"target\" chooses another.");
    return columnOf(side, column);
}

void dropMissingRows(Selection& selection, const DataFile& file) {
    const auto isMissing = [](double value) { return std::isnan(value); };
    const SparseRows& rows = *selection.rows;
    if (std::ranges::none_of(rows.values, isMissing) && std::ranges::none_of(selection.targets, isMissing))
        return;
    requireMemory(static_cast<double>(rows.bytes()), "a copy of the data without its gaps");
    SparseRows kept{.columns = rows.columns};
    Vector targets;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        if (isMissing(selection.targets[row]) ||
            std::ranges::any_of(std::span(rows.values).first(rows.starts[row + 1]).subspan(rows.starts[row]),
                                isMissing))
            continue;
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            kept.add(rows.indices[i], rows.values[i]);
        kept.endRow();
        targets.push_back(selection.targets[row]);
    }
    if (targets.empty())
        throw InputError("file", file.name + ": every row has a missing cell");
    selection.notices.push_back("Left out " + countText(rows.rows() - targets.size(), "row") +
                                " with missing cells.");
    selection.targets = std::move(targets);
    selection.rows = std::make_shared<SparseRows>(std::move(kept));
}

} // namespace

const NamedArray& chosenMatrix(const DataFile& file, const Settings& choices) {
    if (choices.has("matrix")) {
        const NamedArray* const array = arrayNamed(file, choices.text("matrix"));
        if (array == nullptr)
            throw InputError("matrix", "no array is called " + inQuotes(choices.text("matrix")) +
                                           suggestion(choices.text("matrix"), arrayNames(file)));
        return usable(array, file, "matrix");
    }
    const bool onlyXIsPaired = arrayNamed(file, "y") != nullptr && arrayNamed(file, "b") == nullptr;
    for (const NamedArray* const array :
         {onlyXIsPaired ? arrayNamed(file, "X") : nullptr, arrayNamed(file, "A"), arrayNamed(file, "X"),
          onlyArray(file, [](const NamedArray& one) { return one.rows && !one.isVector(); }),
          arrayNamed(file, "x"), onlyArray(file, [](const NamedArray&) { return true; })})
        if (array != nullptr)
            return usable(array, file, "file");
    if (arrayNames(file).empty())
        throw InputError::inFile(file.name, 0, "holds no array").inKey("file");
    throw InputError("matrix", "must say which array is the matrix: " + listed(arrayNames(file), "or"));
}

const NamedArray* chosenRightSide(const DataFile& file, const NamedArray& matrix, const Settings& choices) {
    if (choices.has("rhs"))
        return arrayNamed(file, choices.text("rhs"));
    // Beside X and y, a b is more likely the coefficients.
    for (const std::string& name :
         &matrix == arrayNamed(file, "X") ? Texts{"y", "Y", "b"} : Texts{"b", "y", "Y"})
        if (const NamedArray* const array = arrayNamed(file, name); array != nullptr && array != &matrix)
            return array;
    // SuiteSparse's x is a solution.
    return onlyArray(file, [&matrix](const NamedArray& array) {
        return &array != &matrix && array.isVector() && !array.name.starts_with("Problem.") &&
               array.rows->rows() * array.rows->columns == matrix.rows->rows();
    });
}

Selection selectFromArrays(const DataFiles& files, const Settings& choices) {
    const DataFile& file = *files.main;
    const NamedArray& matrix = chosenMatrix(file, choices);
    const NamedArray* const inside = chosenRightSide(file, matrix, choices);
    const std::size_t columns = matrix.rows->columns;
    Selection selection{.rows = matrix.rows, .precision = matrix.precision};
    std::vector<std::size_t> features =
        choices.has("features") ? numberedFeatures(choices, 1, columns) : std::vector<std::size_t>();
    if (inside != nullptr || files.rightSide) {
        const auto side = inside != nullptr
                              ? usable(inside, file, "rhs").rows
                              : rightSideIn(*files.rightSide, matrix.rows->rows(), selection.notices);
        refuseInfinity(*side, inside != nullptr ? file : *files.rightSide, false);
        if (inside != nullptr)
            selection.notices.push_back("The matrix is " + matrix.name + ", and the target " + inside->name +
                                        ".");
        selection.targets = targetsFrom(*side, *matrix.rows, choices, selection.notices);
    } else if (choices.has("rhs")) {
        throw InputError("rhs", inQuotes(choices.text("rhs")) + " is neither a file nor one of the arrays (" +
                                    listed(arrayNames(file)) + ")");
    } else if (columns == 1 || (std::get<ArrayFile>(file.content).systems && !choices.has("target"))) {
        throw InputError("rhs",
                         "the " + shapeText(*matrix.rows) +
                             " matrix needs a right-hand side; set \"rhs\" to a file that holds it" +
                             (matrix.rows->rows() == columns ? ", or use the objective \"matrix\"" : ""));
    } else {
        const std::size_t target = targetPlace(choices, columns, columns - 1);
        if (std::ranges::count(features, target) > 0)
            throw InputError("features", "column " + countText(target + 1) +
                                             " is the target, so it cannot be a feature too");
        for (std::size_t column = 0; column < columns && !choices.has("features"); ++column)
            if (column != target)
                features.push_back(column);
        selection.targets = columnOf(*matrix.rows, target);
        selection.notices.push_back("The target is column " + countText(target + 1) +
                                    (arrayNames(file).size() > 1
                                         ? " of " + matrix.name + "; \"rhs\" chooses an array instead."
                                         : "."));
    }
    refuseInfinity(*matrix.rows, file, false);
    if (!features.empty())
        selection.rows = std::make_shared<SparseRows>(withColumns(*matrix.rows, features));
    dropMissingRows(selection, file);
    return selection;
}

SparseRows symmetricMatrixOf(const DataFile& file, const Settings& choices) {
    if (!std::holds_alternative<ArrayFile>(file.content))
        throw InputError::inFile(file.name, 1,
                                 "the %%MatrixMarket banner is missing; for rows of data, use logistic "
                                 "regression or least squares")
            .inKey("file");
    const NamedArray& array = chosenMatrix(file, choices);
    const SparseRows& rows = *array.rows;
    refuseInfinity(rows, file, true);
    const auto refuse = [&](const std::string& cause) {
        throw InputError::inFile(file.name, array.asymmetryLine,
                                 "the matrix is not " + cause +
                                     "; for ‖Ax − b‖², use the objective \"least-squares\" with \"rhs\"")
            .inKey("file");
    };
    if (rows.rows() != rows.columns)
        refuse("square: it is " + shapeText(rows));
    if (const auto entry = asymmetryOf(rows, array.precision))
        refuse("symmetric: " + asymmetryText(rows, *entry));
    return symmetricPartOf(rows);
}

} // namespace stepscope
