#include "core/io/array_file.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"

#include <algorithm>
#include <cmath>

namespace stepscope {

void requireShape(double rows, double columns) {
    for (const double size : {rows, columns})
        if (!(size >= 1 && size <= largestDimension))
            throw InputError("the dimension must be from 1 to " + countText(largestDimension) + ", but is " +
                             exactText(size));
}

SparseRows rowsOfEntries(std::size_t rows, std::size_t columns, std::vector<MatrixEntry> entries) {
    requireMemory((8.0 * static_cast<double>(rows)) + (20.0 * static_cast<double>(entries.size())),
                  "the matrix");
    std::ranges::sort(entries, {}, [](const MatrixEntry& entry) {
        return (std::uint64_t{entry.row} << 32U) + entry.column;
    });
    SparseRows matrix{.columns = columns};
    matrix.starts.reserve(rows + 1);
    matrix.indices.reserve(entries.size());
    matrix.values.reserve(entries.size());
    for (const auto& [row, column, value] : entries) {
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

SparseRows denseRowsOf(std::size_t rows, std::size_t columns,
                       const std::function<double(std::size_t, std::size_t)>& at) {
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

double cellOf(const SparseRows& rows, std::size_t row, std::size_t column) {
    const auto indices =
        std::span(rows.indices).subspan(rows.starts[row], rows.starts[row + 1] - rows.starts[row]);
    const auto found = std::ranges::lower_bound(indices, static_cast<std::uint32_t>(column));
    return found != indices.end() && *found == column
               ? rows.values[rows.starts[row] + static_cast<std::size_t>(found - indices.begin())]
               : 0;
}

std::optional<MatrixEntry> asymmetryOf(const SparseRows& rows, double precision) {
    // In double precision, room for 15 printed digits and for the sums of a product such as Q·D·Qᵀ.
    const double share = std::max(1e-13, 8 * precision);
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
