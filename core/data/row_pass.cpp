#include "core/data/row_pass.h"

#include "core/base/parallel.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace stepscope {
namespace {

constexpr std::size_t entriesWorthAThread = 50'000;

/// Enough to keep the threads busy, but each worth waking one for and worth a gradient of its own.
std::size_t partsOf(const DataMatrix::Shape& shape) {
    const std::size_t worthwhile =
        std::min(shape.entries / entriesWorthAThread, shape.entries / (16 * shape.columns));
    return std::bit_floor(std::clamp<std::size_t>(worthwhile, 1, 32));
}

/// Scratch space that the calling thread keeps, so that an iteration allocates nothing.
double* scratch(std::size_t size) {
    thread_local Buffer<double> buffer(0);
    thread_local std::size_t capacity = 0;
    if (size > capacity) {
        buffer = Buffer<double>(size);
        capacity = size;
    }
    return buffer.data();
}

/// A product with a sparse matrix spends its time fetching scattered entries of x. If two points are stored
/// interleaved, as x₀ y₀ x₁ y₁ …, one fetch serves both, and the second point costs only a quarter more. Each
/// point gets the same bits as it would alone, because the operations and their order are the same.
class PairedPoints {
public:
    /// Pairs up as many of `count` points as is worthwhile. The paired points come first in each panel.
    PairedPoints(const DataMatrix& matrix, std::size_t count)
        : rows_(matrix.sparseRows()), columns_(matrix.shape().columns),
          count_(matrix.isReadSparsely() && matrix.shape().entries >= 16 * columns_ ? count / 2 * 2 : 0) {}

    [[nodiscard]] std::size_t count() const { return count_; }
    /// The points that are left over.
    [[nodiscard]] kernels::Panel singles(const kernels::Panel& all) const {
        return {all[count_], all.count - count_, all.stride};
    }

    void fill(const kernels::Panel& x, std::span<const Evaluation> points) const {
        for (std::size_t p = 0; p < count_; p += 2)
            for (std::size_t i = 0; i < columns_; ++i)
                pairsAt(x, p)[i] = Pair{points[p].point[i], points[p + 1].point[i]};
    }
    void multiply(std::size_t first, std::size_t rows, const kernels::Panel& x,
                  const kernels::Panel& margins) const {
        for (std::size_t p = 0; p < count_; p += 2) {
            for (std::size_t r = 0; r < rows; ++r) {
                const Pair product = rows_->rowTimes(first + r, pairsAt(x, p));
                margins[p][r] = product[0];
                margins[p + 1][r] = product[1];
            }
        }
    }
    void accumulate(std::size_t first, std::size_t rows, const kernels::Panel& weights,
                    const kernels::Panel& sums) const {
        for (std::size_t p = 0; p < count_; p += 2)
            rows_->addRows(
                first, rows, [&](std::size_t r) { return Pair{weights[p][r], weights[p + 1][r]}; },
                pairsAt(sums, p));
    }
    /// Gives each point its own array again. `spare` has room for one.
    void separate(const kernels::Panel& sums, double* spare) const {
        for (std::size_t p = 0; p < count_; p += 2) {
            for (std::size_t i = 0; i < columns_; ++i) {
                const Pair both = pairsAt(sums, p)[i];
                sums[p][i] = both[0];
                spare[i] = both[1];
            }
            std::copy_n(spare, columns_, sums[p + 1]);
        }
    }

private:
    using Pair [[gnu::vector_size(16)]] = double;

    static Pair* pairsAt(const kernels::Panel& panel, std::size_t p) {
        return reinterpret_cast<Pair*>(panel[p]);
    }

    const SparseRows* rows_;
    std::size_t columns_;
    std::size_t count_;
};

} // namespace

void PartialSum::raiseShift(double newShift) {
    if (!(newShift > shift))
        return;
    if (value != 0) {
        const double factor = std::exp(shift - newShift);
        value *= factor;
        if (spacing == 1)
            kernels::combine(gradient, factor, gradient.data(), {}, {});
        for (std::size_t i = 0; spacing > 1 && i < gradient.size(); i += spacing)
            gradient[i] *= factor;
    }
    shift = newShift;
}

void passOverRows(const DataMatrix& matrix, std::span<Evaluation> points, const RowLoss& loss,
                  const PassFinish& finish, const Task& task) {
    const auto [rows, columns, entries, blockRows] = matrix.shape();
    const std::size_t parts = partsOf(matrix.shape());
    const std::size_t blocks = (rows + blockRows - 1) / blockRows;
    const std::size_t count = points.size();
    const std::size_t stride = alignedLength(columns);
    const PairedPoints paired(matrix, count);
    const std::size_t sumsSize = count * (stride + alignedLength(blockRows));
    const std::size_t partSize = sumsSize + (paired.count() > 0 ? stride : 0);

    const kernels::Panel x{scratch((count * stride) + (parts * partSize)), count, stride};
    paired.fill(x, points);
    for (std::size_t p = paired.count(); p < count; ++p)
        std::fill(std::ranges::copy(points[p].point, x[p]).out, x[p + 1], 0.0);
    thread_local std::vector<PartialSum> allSums;
    allSums.resize(parts * count);
    const std::span sums(allSums);

    const auto passOverPart = [&, rows = rows, columns = columns, blockRows = blockRows](std::size_t part) {
        const kernels::Panel gradients{x[count] + (part * partSize), count, stride};
        const kernels::Panel margins{gradients[count], count, alignedLength(blockRows)};
        std::fill_n(gradients.values, sumsSize, 0.0);
        const auto partSums = sums.subspan(part * count, count);
        for (std::size_t p = 0; p < count; ++p)
            partSums[p] = p < paired.count()
                              ? PartialSum{.gradient = {gradients[p - (p % 2)] + (p % 2), (2 * columns) - 1},
                                           .spacing = 2}
                              : PartialSum{.gradient = {gradients[p], columns}};
        for (std::size_t block = blocks * part / parts; block < blocks * (part + 1) / parts; ++block) {
            task.throwIfCancelled();
            const std::size_t first = block * blockRows;
            const std::size_t length = std::min(blockRows, rows - first);
            paired.multiply(first, length, x, margins);
            matrix.multiply(first, paired.singles(x), paired.singles(margins));
            for (std::size_t p = 0; p < count; ++p)
                loss(first, {margins[p], length}, partSums[p]);
            paired.accumulate(first, length, margins, gradients);
            matrix.accumulate(first, paired.singles(margins), paired.singles(gradients));
        }
        paired.separate(gradients, gradients.values + sumsSize);
        for (std::size_t p = 0; p < paired.count(); ++p)
            partSums[p].gradient = {gradients[p], columns};
    };
    parallelFor(parts, std::cref(passOverPart));

    // Leaves the total in place of the first part.
    const auto addUpParts = [&](std::size_t p) {
        PartialSum total{.gradient = points[p].gradient};
        for (std::size_t part = 0; part < parts; ++part)
            total.shift = std::max(total.shift, sums[(part * count) + p].shift);
        std::array<kernels::Term, 32> terms;
        for (std::size_t part = 0; part < parts; ++part) {
            const PartialSum& sum = sums[(part * count) + p];
            terms[part] = {sum.shift == total.shift ? 1 : std::exp(sum.shift - total.shift),
                           sum.gradient.data()};
            total.value += terms[part].weight * sum.value;
        }
        kernels::combine(total.gradient, terms[0].weight, terms[0].values, {},
                         std::span(terms).subspan(1, parts - 1));
        sums[p] = total;
    };
    if (parts * stride >= 2 * entriesWorthAThread) {
        parallelFor(count, std::cref(addUpParts));
    } else {
        for (std::size_t p = 0; p < count; ++p)
            addUpParts(p);
    }
    for (std::size_t p = 0; p < count; ++p)
        finish(sums[p], points[p]);
}

Vector marginsAt(const DataMatrix& matrix, std::span<const double> x, const Task& task) {
    Vector all(matrix.shape().rows);
    Vector unused(x.size());
    Evaluation evaluation{x, unused};
    const auto keep = [&all](std::size_t first, std::span<double> margins, PartialSum&) {
        std::ranges::copy(margins, &all[first]);
    };
    passOverRows(matrix, {&evaluation, 1}, keep, [](const PartialSum&, Evaluation&) {}, task);
    return all;
}

Vector transposedTimes(const DataMatrix& matrix, const Vector& weights, const Task& task) {
    const Vector origin(matrix.shape().columns);
    Vector product(origin.size());
    Evaluation evaluation{origin, product};
    const auto weigh = [&weights](std::size_t first, std::span<double> margins, PartialSum&) {
        std::copy_n(&weights[first], margins.size(), margins.begin());
    };
    passOverRows(matrix, {&evaluation, 1}, weigh, [](const PartialSum&, Evaluation&) {}, task);
    return product;
}

LinearMap weightedGram(const DataMatrix& matrix, std::shared_ptr<const Vector> weights, const Task& task) {
    const RowLoss weigh = [weights = std::move(weights)](std::size_t first, std::span<double> margins,
                                                         PartialSum&) {
        for (std::size_t r = 0; weights && r < margins.size(); ++r)
            margins[r] *= (*weights)[first + r];
    };
    return [&matrix, &task, weigh](std::span<const double> in, std::span<double> out) {
        Evaluation evaluation{in, out};
        passOverRows(matrix, {&evaluation, 1}, weigh, [](const PartialSum&, Evaluation&) {}, task);
    };
}

} // namespace stepscope
