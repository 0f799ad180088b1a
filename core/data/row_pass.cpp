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

} // namespace

void PartialSum::raiseShift(double newShift) {
    if (!(newShift > shift))
        return;
    if (value != 0) {
        const double factor = std::exp(shift - newShift);
        value *= factor;
        kernels::combine(gradient, factor, gradient.data(), {}, {});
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
    const std::size_t partSize = count * (stride + alignedLength(blockRows));

    const kernels::Panel x{scratch((count * stride) + (parts * partSize)), count, stride};
    for (std::size_t p = 0; p < count; ++p)
        std::fill(std::ranges::copy(points[p].point, x[p]).out, x[p + 1], 0.0);
    thread_local std::vector<PartialSum> allSums;
    allSums.resize(parts * count);
    const std::span sums(allSums);

    const auto passOverPart = [&, rows = rows, columns = columns, blockRows = blockRows](std::size_t part) {
        const kernels::Panel gradients{x[count] + (part * partSize), count, stride};
        const kernels::Panel margins{gradients[count], count, alignedLength(blockRows)};
        std::fill_n(gradients.values, partSize, 0.0);
        const auto partSums = sums.subspan(part * count, count);
        for (std::size_t p = 0; p < count; ++p)
            partSums[p] = {.gradient = {gradients[p], columns}};
        for (std::size_t block = blocks * part / parts; block < blocks * (part + 1) / parts; ++block) {
            task.throwIfCancelled();
            const std::size_t first = block * blockRows;
            matrix.multiply(first, x, margins);
            for (std::size_t p = 0; p < count; ++p)
                loss(first, {margins[p], std::min(blockRows, rows - first)}, partSums[p]);
            matrix.accumulate(first, margins, gradients);
        }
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
