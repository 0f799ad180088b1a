#include "core/data/data_matrix.h"

#include "core/base/parallel.h"
#include "core/data/row_pass.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace stepscope {
namespace {

constexpr std::size_t sparseBlockRows = 128;

std::size_t wholeGroups(std::size_t rows) {
    return (rows + kernels::denseRowGroup - 1) / kernels::denseRowGroup * kernels::denseRowGroup;
}

std::size_t denseBlockRows(std::size_t rowBytes) {
    static constexpr std::size_t blockBytes = 128'000;
    return wholeGroups(std::clamp<std::size_t>(blockBytes / rowBytes, 1, 128));
}

std::unique_ptr<const DataMatrix> denseCopyIfFaster(const SparseRows& rows) {
    // A dense entry costs about a quarter of a sparse one. A large copy would cost too much memory.
    static constexpr std::size_t mostEntries = 4'000'000;
    const std::size_t padded = rows.rows() * alignedLength(rows.columns);
    if (padded == 0 || padded > std::min(3 * rows.values.size(), mostEntries))
        return nullptr;
    auto copy = std::make_unique<DenseMatrix<double>>(rows.rows(), rows.columns);
    for (std::size_t row = 0; row < rows.rows(); ++row) {
        const std::span<double> entries = copy->rowToFill(row);
        std::ranges::fill(entries, 0.0);
        for (std::size_t entry = rows.starts[row]; entry < rows.starts[row + 1]; ++entry)
            entries[rows.indices[entry]] += rows.values[entry];
    }
    return copy;
}

} // namespace

double DataMatrix::largestRowNormSquared(const Task& task) const {
    return largestRowNormSquared_.get(task, [&] {
        std::array<double, 64> largest{};
        parallelFor(largest.size(), [&](std::size_t part) {
            for (std::size_t row = shape_.rows * part / largest.size();
                 row < shape_.rows * (part + 1) / largest.size(); ++row) {
                task.throwIfCancelled();
                largest[part] = std::max(largest[part], rowNormSquared(row));
            }
        });
        return std::ranges::max(largest);
    });
}

SpectrumEnd DataMatrix::normSquared(const Task& task) const {
    return normSquared_.get(task, [&] {
        return fartherEnd(weightedGram(*this, nullptr, task), shape_.columns,
                          static_cast<double>(shape_.entries));
    });
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): moving it could empty it before the copy is made.
SparseMatrix::SparseMatrix(std::shared_ptr<const SparseRows> rows)
    : SparseMatrix(rows, denseCopyIfFaster(*rows)) {}

SparseMatrix::SparseMatrix(std::shared_ptr<const SparseRows> rows, std::unique_ptr<const DataMatrix> full)
    : DataMatrix({rows->rows(), rows->columns, rows->values.size(),
                  full ? full->shape().blockRows : sparseBlockRows}),
      rows_(std::move(rows)), full_(std::move(full)) {}

void SparseMatrix::multiply(std::size_t first, const kernels::Panel& points,
                            const kernels::Panel& products) const {
    if (full_) {
        full_->multiply(first, points, products);
        return;
    }
    const std::size_t count = std::min(sparseBlockRows, shape().rows - first);
    for (std::size_t p = 0; p < points.count; ++p)
        for (std::size_t r = 0; r < count; ++r)
            products[p][r] = rows_->rowTimes(first + r, points[p]);
}

void SparseMatrix::accumulate(std::size_t first, const kernels::Panel& weights,
                              const kernels::Panel& sums) const {
    if (full_) {
        full_->accumulate(first, weights, sums);
        return;
    }
    const std::size_t count = std::min(sparseBlockRows, shape().rows - first);
    for (std::size_t p = 0; p < sums.count; ++p)
        rows_->addRows(first, count, [own = weights[p]](std::size_t r) { return own[r]; }, sums[p]);
}

void SparseMatrix::multiplyRows(std::span<const std::size_t> rows, std::span<const double> point,
                                std::span<double> products) const {
    // The rows lie all over the memory, so ask for all of them before waiting for any.
    for (const std::size_t row : rows) {
        for (const std::size_t entry :
             {rows_->starts[row], std::midpoint(rows_->starts[row], rows_->starts[row + 1]),
              rows_->starts[row + 1]}) {
            __builtin_prefetch(rows_->values.data() + entry);
            __builtin_prefetch(rows_->indices.data() + entry);
        }
    }
    for (std::size_t i = 0; i < rows.size(); ++i)
        products[i] = rows_->rowTimes(rows[i], point.data());
}

void SparseMatrix::accumulateRows(std::span<const std::size_t> rows, std::span<const double> weights,
                                  std::span<double> sum) const {
    const std::uint32_t* const indices = rows_->indices.data();
    const double* const values = rows_->values.data();
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double weight = weights[i];
        for (std::size_t entry = rows_->starts[rows[i]], end = rows_->starts[rows[i] + 1]; entry < end;
             ++entry)
            sum[indices[entry]] += weight * values[entry];
    }
}

double SparseMatrix::rowNormSquared(std::size_t row) const {
    const auto values =
        std::span(rows_->values).subspan(rows_->starts[row], rows_->starts[row + 1] - rows_->starts[row]);
    return kernels::dot(values, values);
}

void SparseMatrix::copyRow(std::size_t row, SparseRows& to) const {
    const auto first = static_cast<std::ptrdiff_t>(rows_->starts[row]);
    const auto last = static_cast<std::ptrdiff_t>(rows_->starts[row + 1]);
    to.indices.insert(to.indices.end(), rows_->indices.begin() + first, rows_->indices.begin() + last);
    to.values.insert(to.values.end(), rows_->values.begin() + first, rows_->values.begin() + last);
    to.endRow();
}

template <class Entry>
DenseMatrix<Entry>::DenseMatrix(std::size_t rows, std::size_t columns)
    : DataMatrix({rows, columns, rows * columns, denseBlockRows(alignedLength(columns) * sizeof(Entry))}),
      stride_(alignedLength(columns)), entries_(wholeGroups(rows) * stride_) {
    std::fill(entries_.data() + (rows * stride_), entries_.data() + (wholeGroups(rows) * stride_), Entry{0});
}

template <class Entry>
double DenseMatrix<Entry>::bytesFor(std::size_t rows, std::size_t columns) {
    return static_cast<double>(wholeGroups(rows)) *
           static_cast<double>(alignedLength(columns) * sizeof(Entry));
}

template <class Entry>
std::span<Entry> DenseMatrix<Entry>::rowToFill(std::size_t row) {
    const std::span<Entry> padded(&entries_[row * stride_], stride_);
    std::ranges::fill(padded.subspan(shape().columns), Entry{0});
    return padded.first(shape().columns);
}

template <class Entry>
kernels::DenseBlock<Entry> DenseMatrix<Entry>::block(std::size_t first) const {
    const std::size_t rowsLeft = wholeGroups(shape().rows) - first;
    const bool outgrowsCache = shape().entries * sizeof(Entry) > 16'000'000;
    return {&entries_[first * stride_], std::min(shape().blockRows, rowsLeft), stride_,
            outgrowsCache && rowsLeft >= 2 * shape().blockRows};
}

template <class Entry>
void DenseMatrix<Entry>::multiply(std::size_t first, const kernels::Panel& points,
                                  const kernels::Panel& products) const {
    kernels::multiply(block(first), points, products);
}

template <class Entry>
void DenseMatrix<Entry>::accumulate(std::size_t first, const kernels::Panel& weights,
                                    const kernels::Panel& sums) const {
    kernels::accumulate(block(first), weights, sums);
}

template <class Entry>
void DenseMatrix<Entry>::multiplyRows(std::span<const std::size_t> rows, std::span<const double> point,
                                      std::span<double> products) const {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::span<const Entry> entries = row(rows[i]);
        products[i] = std::transform_reduce(entries.begin(), entries.end(), point.begin(), 0.0);
    }
}

template <class Entry>
void DenseMatrix<Entry>::accumulateRows(std::span<const std::size_t> rows, std::span<const double> weights,
                                        std::span<double> sum) const {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const std::span<const Entry> entries = row(rows[i]);
        const double weight = weights[i];
        for (std::size_t column = 0; column < sum.size(); ++column)
            sum[column] += weight * entries[column];
    }
}

template <class Entry>
double DenseMatrix<Entry>::rowNormSquared(std::size_t row) const {
    std::array<double, 8> sums{};
    for (std::size_t column = 0; column < stride_; column += sums.size()) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            const double entry = entries_[(row * stride_) + column + lane];
            sums[lane] += entry * entry;
        }
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

template <class Entry>
void DenseMatrix<Entry>::copyRow(std::size_t row, SparseRows& to) const {
    for (std::size_t column = 0; column < shape().columns; ++column)
        if (const double entry = entries_[(row * stride_) + column]; entry != 0)
            to.add(column, entry);
    to.endRow();
}

template class DenseMatrix<float>;
template class DenseMatrix<double>;

} // namespace stepscope
