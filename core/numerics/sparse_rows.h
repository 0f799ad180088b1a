#pragma once

#include "core/base/numbers.h"

#include <cstdint>

namespace stepscope {

inline constexpr std::size_t largestDimension = 100'000'000;

/// A matrix in compressed rows, with the columns of each row in rising order.
struct SparseRows {
    std::size_t columns = 0;
    std::vector<std::size_t> starts{0};
    std::vector<std::uint32_t> indices;
    Vector values;

    [[nodiscard]] std::size_t rows() const { return starts.size() - 1; }
    [[nodiscard]] std::size_t bytes() const { return (12 * values.size()) + (8 * starts.size()); }

    void add(std::size_t column, double value) {
        indices.push_back(static_cast<std::uint32_t>(column));
        values.push_back(value);
    }
    void endRow() { starts.push_back(values.size()); }

    [[nodiscard]] double rowTimes(std::size_t row, const double* x) const {
        // Four sums, so that the additions overlap.
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        std::size_t i = starts[row];
        const std::size_t end = starts[row + 1];
        for (; i + 4 <= end; i += 4) {
            a += values[i] * x[indices[i]];
            b += values[i + 1] * x[indices[i + 1]];
            c += values[i + 2] * x[indices[i + 2]];
            d += values[i + 3] * x[indices[i + 3]];
        }
        for (; i < end; ++i)
            a += values[i] * x[indices[i]];
        return (a + b) + (c + d);
    }
};

} // namespace stepscope
