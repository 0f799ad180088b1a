#include "core/data/feature_transforms.h"

#include "core/base/memory.h"

#include <algorithm>
#include <cmath>

namespace stepscope {

SparseRows withColumns(const SparseRows& rows, const std::vector<std::size_t>& columns) {
    SparseRows result{.columns = columns.size()};
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const auto indices =
            std::span(rows.indices).subspan(rows.starts[row], rows.starts[row + 1] - rows.starts[row]);
        for (std::size_t place = 0; place < columns.size(); ++place) {
            const auto found = std::ranges::lower_bound(
                indices, columns[place], {}, [](std::uint32_t index) -> std::size_t { return index; });
            if (found != indices.end() && *found == columns[place])
                result.add(place,
                           rows.values[rows.starts[row] + static_cast<std::size_t>(found - indices.begin())]);
        }
        result.endRow();
    }
    return result;
}

SparseRows standardized(const SparseRows& rows, const Task& task) {
    const auto count = static_cast<double>(rows.rows());
    requireMemory((12 * count + 32) * static_cast<double>(rows.columns),
                  "centring, which fills in every zero,");
    Vector dense(rows.columns);
    const auto forEachCell = [&](const auto& visit) {
        for (std::size_t row = 0; row < rows.rows(); ++row) {
            task.throwIfCancelled();
            std::ranges::fill(dense, 0.0);
            for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
                dense[rows.indices[i]] = rows.values[i];
            for (std::size_t column = 0; column < rows.columns; ++column)
                visit(row, column, dense[column]);
        }
    };
    // Welford's update leaves a constant column with a spread of exactly zero.
    Vector mean(rows.columns);
    Vector spread(rows.columns);
    forEachCell([&](std::size_t row, std::size_t column, double value) {
        const double change = value - mean[column];
        mean[column] += change / static_cast<double>(row + 1);
        spread[column] += change * (value - mean[column]);
    });
    for (double& value : spread)
        value = std::sqrt(value / count);

    SparseRows result{.columns = rows.columns};
    result.indices.reserve(rows.rows() * rows.columns);
    result.values.reserve(rows.rows() * rows.columns);
    forEachCell([&](std::size_t, std::size_t column, double value) {
        result.add(column, spread[column] > 0 ? (value - mean[column]) / spread[column] : 0);
        if (column + 1 == rows.columns)
            result.endRow();
    });
    return result;
}

SparseRows withIntercept(const SparseRows& rows) {
    requireMemory(static_cast<double>(rows.bytes() + (12 * rows.rows())),
                  "a copy of the data with an intercept");
    SparseRows result{.columns = rows.columns + 1};
    result.indices.reserve(rows.values.size() + rows.rows());
    result.values.reserve(rows.values.size() + rows.rows());
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        for (std::size_t i = rows.starts[row]; i < rows.starts[row + 1]; ++i)
            result.add(rows.indices[i], rows.values[i]);
        result.add(rows.columns, 1);
        result.endRow();
    }
    return result;
}

} // namespace stepscope
