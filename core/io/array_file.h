#pragma once

#include "core/base/text.h"
#include "core/numerics/sparse_rows.h"

#include <functional>
#include <memory>

namespace stepscope {

/// A matrix as a file holds it. A vector is one column. Values may be NaN or infinite.
struct NamedArray {
    std::string name;
    std::shared_ptr<const SparseRows> rows; ///< Null for what is no real matrix.
    std::string whyNot;                     ///< What it is then, as in "is complex".
    double precision = epsilon;             ///< Of the type that it was stored in.
    std::size_t asymmetryLine = 0;          ///< In a text file, where it first differs from its transpose.

    [[nodiscard]] bool isVector() const { return rows && (rows->columns == 1 || rows->rows() == 1); }
};

/// From Matrix Market, NumPy or MATLAB.
struct ArrayFile {
    std::vector<NamedArray> arrays;
    /// Whether a matrix is that of a linear system, so that no column of it is a target.
    bool systems = false;
};

struct MatrixEntry {
    std::uint32_t row;
    std::uint32_t column;
    double value;
};

/// Throws an input error for a size beyond the limit.
void requireShape(double rows, double columns);
/// Repeated entries are summed. They must lie inside the shape.
SparseRows rowsOfEntries(std::size_t rows, std::size_t columns, std::vector<MatrixEntry> entries);
SparseRows denseRowsOf(std::size_t rows, std::size_t columns,
                       const std::function<double(std::size_t, std::size_t)>& at);
double cellOf(const SparseRows& rows, std::size_t row, std::size_t column);

/// The first entry of a square matrix that differs from its mirror image by more than the rounding of the
/// whole.
std::optional<MatrixEntry> asymmetryOf(const SparseRows& rows, double precision);
/// "(2, 1) is 0 and (1, 2) is 5".
std::string asymmetryText(const SparseRows& rows, const MatrixEntry& entry);
/// (A + Aᵀ)/2 without its zeros.
SparseRows symmetricPartOf(const SparseRows& rows);

} // namespace stepscope
