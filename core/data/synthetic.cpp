#include "core/data/synthetic.h"

#include "core/base/parallel.h"
#include "core/base/random.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope {
namespace {

/// Stream 0 gives the hidden vector, and stream i + 1 row i.
Vector hiddenVector(std::size_t size, std::uint64_t seed, double deviation) {
    Random random(seed, 0);
    Vector hidden(size);
    for (double& entry : hidden)
        entry = deviation * random.normal();
    return hidden;
}

/// In an order that no instruction set changes.
double portableDot(std::span<const float> row, const Vector& x) {
    std::array<double, 8> sums{};
    const std::size_t whole = row.size() / sums.size() * sums.size();
    for (std::size_t j = 0; j < whole; j += sums.size())
        for (std::size_t lane = 0; lane < sums.size(); ++lane)
            sums[lane] += row[j + lane] * x[j + lane];
    double total = 0;
    for (const double sum : sums)
        total += sum;
    for (std::size_t j = whole; j < row.size(); ++j)
        total += row[j] * x[j];
    return total;
}

/// Calls `fill` for batches of rows, in parallel, with progress.
void generateRows(std::size_t rows, std::size_t entriesPerRow, const Task& task,
                  const std::function<void(std::size_t, std::size_t)>& fill) {
    const std::size_t batch = std::max<std::size_t>(1, 1'000'000 / (entriesPerRow + 10));
    task.report("Generating data", 0);
    parallelFor((rows + batch - 1) / batch, [&](std::size_t index) {
        task.throwIfCancelled();
        task.report(static_cast<double>(index * batch) / static_cast<double>(rows));
        fill(index * batch, std::min(rows, (index + 1) * batch));
    });
}

std::string shapeText(std::size_t rows, std::size_t columns) {
    return "data of " + countText(rows) + " × " + countText(columns);
}

std::size_t drawRowLength(Random& random, double mean, std::size_t columns) {
    return std::clamp<std::size_t>(
        static_cast<std::size_t>(std::floor(mean * (0.25 + 1.5 * random.uniform()) + 0.5)), 1, columns);
}

void drawDocument(Random& random, std::span<std::uint32_t> indices, std::span<double> values,
                  std::vector<bool>& taken) {
    static constexpr double head = 10;
    const double logRange = portableLog(1 + static_cast<double>(taken.size()) / head);
    for (std::uint32_t& index : indices) {
        auto column =
            static_cast<std::size_t>(head * (portableExp(logRange * random.uniform()) - 1)) % taken.size();
        while (taken[column])
            column = random.bits() % taken.size();
        taken[column] = true;
        index = static_cast<std::uint32_t>(column);
    }
    std::ranges::sort(indices);
    for (const std::uint32_t index : indices)
        taken[index] = false;
    double normSquared = 0;
    for (double& value : values) {
        value = 0.1 + random.uniform();
        normSquared += value * value;
    }
    for (double& value : values)
        value /= std::sqrt(normSquared);
}

} // namespace

Dataset gaussianData(std::size_t rows, std::size_t columns, std::uint64_t seed, const Task& task) {
    requireMemory(DenseMatrix<float>::bytesFor(rows, columns) + 8.0 * static_cast<double>(rows + columns),
                  shapeText(rows, columns));
    const auto matrix = std::make_shared<DenseMatrix<float>>(rows, columns);
    const Vector hidden = hiddenVector(columns, seed, std::sqrt(10.0));
    Vector targets(rows);
    generateRows(rows, columns, task, [&](std::size_t first, std::size_t last) {
        for (std::size_t row = first; row < last; ++row) {
            Random random(seed, row + 1);
            random.fillNormal(matrix->rowToFill(row));
            targets[row] = portableDot(matrix->row(row), hidden) + random.normal();
        }
    });
    return {matrix, std::move(targets), describeData("Synthetic data", *matrix)};
}

Dataset documentData(std::size_t rows, std::size_t columns, double density, std::uint64_t seed,
                     const Task& task) {
    const double mean = density * static_cast<double>(columns);
    requireMemory(static_cast<double>(rows) * (12 * std::max(mean, 1.0) + 16) +
                      8.0 * static_cast<double>(columns),
                  shapeText(rows, columns));
    const auto storage = std::make_shared<SparseRows>(SparseRows{.columns = columns});
    SparseRows& data = *storage;
    for (std::size_t row = 0; row < rows; ++row) {
        task.throwIfCancelled();
        Random random(seed, row + 1);
        data.starts.push_back(data.starts.back() + drawRowLength(random, mean, columns));
    }
    data.indices.resize(data.starts.back());
    data.values.resize(data.starts.back());

    const Vector hidden = hiddenVector(columns, seed, 1);
    Vector labels(rows);
    generateRows(rows, 10 * static_cast<std::size_t>(mean + 1), task,
                 [&](std::size_t first, std::size_t last) {
                     std::vector<bool> taken(columns);
                     for (std::size_t row = first; row < last; ++row) {
                         Random random(seed, row + 1);
                         const std::size_t length = drawRowLength(random, mean, columns);
                         drawDocument(random, {&data.indices[data.starts[row]], length},
                                      {&data.values[data.starts[row]], length}, taken);
                         labels[row] = data.rowTimes(row, hidden.data()) + 0.3 * random.normal() > 0 ? 1 : -1;
                     }
                 });
    const auto matrix = std::make_shared<SparseMatrix>(storage);
    return {matrix, std::move(labels), describeData("Synthetic data", *matrix)};
}

} // namespace stepscope
