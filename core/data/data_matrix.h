#pragma once

#include "core/base/lazy.h"
#include "core/base/memory.h"
#include "core/kernels/kernels.h"
#include "core/numerics/extreme_eigenvalues.h"
#include "core/numerics/sparse_rows.h"

namespace stepscope {

/// The matrix A of a linear model, read a block of rows at a time.
class DataMatrix {
public:
    struct Shape {
        std::size_t rows = 0;
        std::size_t columns = 0;
        std::size_t entries = 0;
        std::size_t blockRows = 0; ///< As many as stay in the cache between `multiply` and `accumulate`.
    };

    explicit DataMatrix(const Shape& shape) : shape_(shape) {}
    DataMatrix(const DataMatrix&) = delete;
    DataMatrix& operator=(const DataMatrix&) = delete;
    virtual ~DataMatrix() = default;

    [[nodiscard]] const Shape& shape() const { return shape_; }

    /// Null for a dense matrix.
    [[nodiscard]] virtual const SparseRows* sparseRows() const { return nullptr; }
    /// Whether `multiply` and `accumulate` read the sparse rows.
    [[nodiscard]] virtual bool isReadSparsely() const { return false; }
    /// products[p][r] = (row first + r) · points[p], over the block that starts at `first`.
    virtual void multiply(std::size_t first, const kernels::Panel& points,
                          const kernels::Panel& products) const = 0;
    /// sums[p] += Σ weights[p][r] · (row first + r).
    virtual void accumulate(std::size_t first, const kernels::Panel& weights,
                            const kernels::Panel& sums) const = 0;
    /// The same two for one point and any rows, as a mini-batch needs.
    virtual void multiplyRows(std::span<const std::size_t> rows, std::span<const double> point,
                              std::span<double> products) const = 0;
    virtual void accumulateRows(std::span<const std::size_t> rows, std::span<const double> weights,
                                std::span<double> sum) const = 0;
    [[nodiscard]] virtual double rowNormSquared(std::size_t row) const = 0;
    /// Appends one row's entries that are not zero.
    virtual void copyRow(std::size_t row, SparseRows& to) const = 0;

    /// max ‖a_i‖².
    [[nodiscard]] double largestRowNormSquared(const Task& task) const;
    /// ‖A‖₂².
    [[nodiscard]] SpectrumEnd normSquared(const Task& task) const;

private:
    Shape shape_;
    Lazy<double> largestRowNormSquared_;
    Lazy<SpectrumEnd> normSquared_;
};

class SparseMatrix final : public DataMatrix {
public:
    explicit SparseMatrix(std::shared_ptr<const SparseRows> rows);

    [[nodiscard]] const SparseRows& storage() const { return *rows_; }
    [[nodiscard]] const SparseRows* sparseRows() const override { return rows_.get(); }
    [[nodiscard]] bool isReadSparsely() const override { return !full_; }
    void multiply(std::size_t first, const kernels::Panel& points,
                  const kernels::Panel& products) const override;
    void accumulate(std::size_t first, const kernels::Panel& weights,
                    const kernels::Panel& sums) const override;
    void multiplyRows(std::span<const std::size_t> rows, std::span<const double> point,
                      std::span<double> products) const override;
    void accumulateRows(std::span<const std::size_t> rows, std::span<const double> weights,
                        std::span<double> sum) const override;
    [[nodiscard]] double rowNormSquared(std::size_t row) const override;
    void copyRow(std::size_t row, SparseRows& to) const override;

private:
    SparseMatrix(std::shared_ptr<const SparseRows> rows, std::unique_ptr<const DataMatrix> full);

    std::shared_ptr<const SparseRows> rows_;
    /// A dense copy of a small matrix with few zeros, which SIMD reads several times as fast. Otherwise null.
    std::unique_ptr<const DataMatrix> full_;
};

/// For Entry = float or double. Arithmetic is in double either way.
template <class Entry>
class DenseMatrix final : public DataMatrix {
public:
    /// The caller fills every row.
    DenseMatrix(std::size_t rows, std::size_t columns);
    static double bytesFor(std::size_t rows, std::size_t columns);

    [[nodiscard]] std::span<Entry> rowToFill(std::size_t row);
    [[nodiscard]] std::span<const Entry> row(std::size_t row) const {
        return {&entries_[row * stride_], shape().columns};
    }
    [[nodiscard]] kernels::DenseBlock<Entry> block(std::size_t first) const;

    void multiply(std::size_t first, const kernels::Panel& points,
                  const kernels::Panel& products) const override;
    void accumulate(std::size_t first, const kernels::Panel& weights,
                    const kernels::Panel& sums) const override;
    void multiplyRows(std::span<const std::size_t> rows, std::span<const double> point,
                      std::span<double> products) const override;
    void accumulateRows(std::span<const std::size_t> rows, std::span<const double> weights,
                        std::span<double> sum) const override;
    [[nodiscard]] double rowNormSquared(std::size_t row) const override;
    void copyRow(std::size_t row, SparseRows& to) const override;

private:
    std::size_t stride_;
    Buffer<Entry> entries_;
};

} // namespace stepscope
