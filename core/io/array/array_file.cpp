#include "core/io/array/array_file.h"

#include "core/base/input_error.h"
#include "core/base/invariant.h"
#include "core/base/memory.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// Allows for 15 printed digits, and for the rounding in a product such as Q·D·Qᵀ.
constexpr double printedRounding = 1e-13;

} // namespace

NamedArray NamedArray::holding(std::string name, ArrayContent content) {
    NamedArray array{std::move(name), content.rows.rows(), content.rows.columns, !content.words.empty()};
    array.cache->get(Task::unwatched(), [&content] { return std::move(content); });
    return array;
}

NamedArray NamedArray::unusable(std::string name, std::string whyNot) {
    return {.name = std::move(name), .whyNot = std::move(whyNot)};
}

std::shared_ptr<const ArrayContent> NamedArray::content(const Task& task) const {
    const auto readChecked = [this](const Task& reading) {
        reading.report("Reading " + name, 0);
        ArrayContent result = read(reading);
        const bool sameShape = text ? result.rows.rows() == length()
                                    : result.rows.rows() == rows && result.rows.columns == columns;
        if (!sameShape)
            throw InputError("the array " + inQuotes(name) + " has changed on disk, or is damaged");
        return result;
    };
    return {cache, &cache->get(task, readChecked)};
}

NamedArray arrayOfShape(std::string name, const Vector& shape, bool text) {
    static constexpr double largestExact = 0x1p53;
    if (shape.empty() || shape.size() > 2)
        return NamedArray::unusable(std::move(name),
                                    "has " + countText(shape.size(), "dimension") + ", not one or two");
    if (!std::ranges::all_of(shape, [](double size) { return size >= 1 && size < largestExact; }))
        return NamedArray::unusable(std::move(name), "is empty");
    NamedArray array{std::move(name), static_cast<std::size_t>(shape[0]),
                     shape.size() == 2 ? static_cast<std::size_t>(shape[1]) : 1, text};
    if (text && !array.isVector())
        array.whyNot = "is a table of text; save it as CSV";
    return array;
}

MatrixEntry entryFromOne(double row, double column, double value, std::size_t rows, std::size_t columns) {
    if (!(row >= 1 && row <= static_cast<double>(rows) && column >= 1 &&
          column <= static_cast<double>(columns)))
        throw InputError("the sparse matrix is damaged: the entry (" + exactText(row) + ", " +
                         exactText(column) + ") lies outside it");
    return {static_cast<std::uint32_t>(row - 1), static_cast<std::uint32_t>(column - 1), value};
}

void requireShape(double rows, double columns) {
    for (const double size : {rows, columns})
        if (!(size >= 1 && size <= largestDimension))
            throw InputError("the dimension must be from 1 to " + countText(largestDimension) + ", but is " +
                             exactText(size));
}

void requireSparseShape(double rows, double columns, double entries) {
    requireShape(rows, columns);
    // Each row has its start, its start in one copy, its target and its residual. Each column has a point and
    // a gradient. Each entry is held twice while the entries are sorted.
    requireMemory((32 * rows) + (16 * columns) + (20 * entries),
                  "a matrix of " + countText(static_cast<std::size_t>(rows)) + " × " +
                      countText(static_cast<std::size_t>(columns)));
}

SparseRows rowsOfEntries(std::size_t rows, std::size_t columns, std::vector<MatrixEntry> entries) {
    requireSparseShape(static_cast<double>(rows), static_cast<double>(columns),
                       static_cast<double>(entries.size()));
    std::ranges::sort(entries, {}, [](const MatrixEntry& entry) {
        return (std::uint64_t{entry.row} << 32U) + entry.column;
    });
    SparseRows matrix{.columns = columns};
    matrix.starts.reserve(rows + 1);
    matrix.indices.reserve(entries.size());
    matrix.values.reserve(entries.size());
    for (const auto& [row, column, value] : entries) {
        STEPSCOPE_ASSERT(row < rows && column < columns);
        while (matrix.rows() < row)
            matrix.endRow();
        if (matrix.values.size() > matrix.starts.back() && matrix.indices.back() == column)
            matrix.values.back() += value;
        else
            matrix.add(column, value);
    }
    while (matrix.rows() < rows)
        matrix.endRow();
    return matrix;
}

SparseRows rowsOfCompressedColumns(std::size_t rows, const Vector& starts, const Vector& indices,
                                   const Vector& values) {
    const auto require = [](bool sound) {
        if (!sound)
            throw InputError("the sparse matrix is damaged: its parts do not fit together");
    };
    const auto stored = static_cast<double>(std::min(indices.size(), values.size()));
    require(!starts.empty());
    requireMemory(sizeof(MatrixEntry) * stored, "the matrix");
    std::vector<MatrixEntry> entries;
    entries.reserve(static_cast<std::size_t>(stored));
    for (std::uint32_t column = 0; column + 1 < starts.size(); ++column) {
        require(starts[column] >= 0 && starts[column] <= starts[column + 1] && starts[column + 1] <= stored);
        const auto end = static_cast<std::size_t>(starts[column + 1]);
        for (auto i = static_cast<std::size_t>(starts[column]); i < end; ++i) {
            require(indices[i] >= 0 && indices[i] < static_cast<double>(rows));
            entries.push_back({static_cast<std::uint32_t>(indices[i]), column, values[i]});
        }
    }
    return rowsOfEntries(rows, starts.size() - 1, std::move(entries));
}

SparseRows withMirrorImages(const SparseRows& given) {
    std::vector<MatrixEntry> entries;
    for (std::uint32_t row = 0; row < given.rows(); ++row) {
        for (std::size_t i = given.starts[row]; i < given.starts[row + 1]; ++i) {
            const std::uint32_t column = given.indices[i];
            entries.push_back({row, column, given.values[i]});
            const auto others =
                std::span(given.indices).first(given.starts[column + 1]).subspan(given.starts[column]);
            if (!std::ranges::binary_search(others, row))
                entries.push_back({column, row, given.values[i]});
        }
    }
    return rowsOfEntries(given.rows(), given.columns, std::move(entries));
}

SparseRows denseRowsOf(std::size_t rows, std::size_t columns,
                       const std::function<double(std::size_t, std::size_t)>& at) {
    requireShape(static_cast<double>(rows), static_cast<double>(columns));
    requireMemory(static_cast<double>(rows) * (8 + (12 * static_cast<double>(columns))), "the array");
    SparseRows matrix{.columns = columns};
    matrix.indices.reserve(rows * columns);
    matrix.values.reserve(rows * columns);
    for (std::size_t row = 0; row < rows; ++row) {
        for (std::size_t column = 0; column < columns; ++column)
            matrix.add(column, at(row, column));
        matrix.endRow();
    }
    return matrix;
}

SparseRows denseRowsOf(std::size_t rows, std::size_t columns, const Vector& values, bool columnsFirst) {
    if (static_cast<double>(values.size()) != static_cast<double>(rows) * static_cast<double>(columns))
        throw InputError("the array is damaged: the number of its values does not fit its shape");
    return denseRowsOf(rows, columns, [&](std::size_t row, std::size_t column) {
        return values[columnsFirst ? (column * rows) + row : (row * columns) + column];
    });
}

void LabelCollector::add(std::string_view label) {
    // MATLAB pads shorter labels with blanks, and NumPy with zeros.
    label = trimmed(label.substr(0, label.find('\0')));
    auto place = places_.find(label);
    if (place == places_.end() && !label.empty()) {
        place = places_.emplace(label, places_.size()).first;
        content_.words.emplace_back(label);
        bytes_ += 2 * static_cast<double>(label.size() + 64);
    }
    content_.rows.add(0, label.empty() ? notANumber : static_cast<double>(place->second));
    content_.rows.endRow();
    bytes_ += 20;
    if (bytes_ > 2 * checkedBytes_) {
        checkedBytes_ = bytes_;
        requireMemory(2 * bytes_, "the labels");
    }
}

ArrayContent LabelCollector::finish() {
    return std::move(content_);
}

double cellOf(const SparseRows& rows, std::size_t row, std::size_t column) {
    const auto indices =
        std::span(rows.indices).subspan(rows.starts[row], rows.starts[row + 1] - rows.starts[row]);
    const auto found = std::ranges::lower_bound(indices, static_cast<std::uint32_t>(column));
    return found != indices.end() && *found == column
               ? rows.values[rows.starts[row] + static_cast<std::size_t>(found - indices.begin())]
               : 0;
}

std::optional<MatrixEntry> asymmetryOf(const SparseRows& rows, double precision) {
    const double share = std::max(printedRounding, 8 * precision);
    double allowed = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        double sum = 0;
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            sum += share * std::abs(rows.values[i]);
        allowed = std::max(allowed, sum);
    }
    for (std::uint32_t row = 0; row < rows.rows(); ++row)
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            if (!(std::abs(rows.values[i] - cellOf(rows, rows.indices[i], row)) <= allowed))
                return MatrixEntry{std::max(row, rows.indices[i]), std::min(row, rows.indices[i]), 0};
    return std::nullopt;
}

std::string asymmetryText(const SparseRows& rows, const MatrixEntry& entry) {
    const auto cell = [&rows](std::size_t i, std::size_t j) {
        return "(" + std::to_string(i + 1) + ", " + std::to_string(j + 1) + ") is " +
               exactText(cellOf(rows, i, j));
    };
    return cell(entry.row, entry.column) + " and " + cell(entry.column, entry.row);
}

SparseRows symmetricPartOf(const SparseRows& rows) {
    requireMemory(16.0 * static_cast<double>(rows.values.size()), "the matrix");
    std::vector<MatrixEntry> entries;
    for (std::uint32_t row = 0; row < rows.rows(); ++row) {
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i) {
            const std::uint32_t column = rows.indices[i];
            const double mirror = cellOf(rows, column, row);
            const auto [lower, upper] =
                row > column ? std::pair(rows.values[i], mirror) : std::pair(mirror, rows.values[i]);
            const double mean = lower + ((upper - lower) / 2);
            if (rows.values[i] == 0 || mean == 0)
                continue;
            entries.push_back({row, column, mean});
            if (mirror == 0)
                entries.push_back({column, row, mean});
        }
    }
    return rowsOfEntries(rows.rows(), rows.columns, std::move(entries));
}

} // namespace stepscope
