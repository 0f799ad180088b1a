#include "core/numerics/eigenvalues.h"
#include "core/objective/linear_model.h"

#include <algorithm>
#include <cmath>

namespace stepscope::objectives {
namespace {

/// The factorisation ends when what is left of the matrix is below the rounding of its entries.
constexpr double negligibleTrace = 1e-17;

/// Four rows of this length fit into a processor's fastest cache, beside x and the gradient.
constexpr std::size_t longestCachedRow = 640;

/// The pivots of a Cholesky factorisation H ≈ UᵀU that stops when what is left is far below rounding.
/// H is the Cauchy matrix 1/(t_i + t_j) with t_i = i − ½, and each elimination leaves another,
/// g_i g_j/(t_i + t_j). So U comes from products alone, every entry to full relative accuracy.
class CauchyElimination {
public:
    explicit CauchyElimination(std::size_t dimension) : generator_(dimension, 1.0) {}

    [[nodiscard]] std::optional<std::size_t> nextPivot() const {
        std::size_t pivot = 0;
        double trace = 0;
        for (std::size_t i = 0; i < generator_.size(); ++i) {
            trace += diagonal(i);
            if (diagonal(i) > diagonal(pivot))
                pivot = i;
        }
        return trace > negligibleTrace ? std::optional(pivot) : std::nullopt;
    }

    /// Writes the pivot's row of U, unless `row` is empty.
    void eliminate(std::size_t pivot, std::span<double> row) {
        const double at = node(pivot);
        const double factor = std::copysign(std::sqrt(2 * at), generator_[pivot]);
        for (std::size_t i = 0; i < generator_.size(); ++i) {
            const double share = generator_[i] / (node(i) + at);
            if (!row.empty())
                row[i] = factor * share;
            generator_[i] = share * (node(i) - at);
        }
    }

private:
    static double node(std::size_t i) { return static_cast<double>(i) + 0.5; }
    [[nodiscard]] double diagonal(std::size_t i) const {
        return generator_[i] * generator_[i] / (2 * node(i));
    }

    Vector generator_;
};

std::shared_ptr<const Dataset> factorOf(std::size_t dimension, const Task& task) {
    // The rank grows like the logarithm of the dimension: 43 at 10⁴.
    requireVectors(dimension, 16 + 4.2 * std::log(static_cast<double>(dimension)));
    std::vector<std::size_t> pivots;
    for (CauchyElimination trial(dimension); const auto pivot = trial.nextPivot();) {
        task.throwIfCancelled();
        pivots.push_back(*pivot);
        trial.eliminate(*pivot, {});
    }
    const auto factor = std::make_shared<DenseMatrix<double>>(pivots.size(), dimension);
    CauchyElimination elimination(dimension);
    for (std::size_t row = 0; row < pivots.size(); ++row) {
        task.throwIfCancelled();
        elimination.eliminate(pivots[row], factor->rowToFill(row));
    }
    return std::make_shared<Dataset>(Dataset{.matrix = factor});
}

/// ½xᵀHx as ½‖Ux‖².
class Hilbert final : public LinearModel {
public:
    explicit Hilbert(std::shared_ptr<const Dataset> factor) : LinearModel(std::move(factor)) {}

    /// The first screen runs this on every move of a slider, so short rows have a faster way.
    void evaluateAll(std::span<Evaluation> points, const Task& task) const override {
        if (dimension() > longestCachedRow) {
            LinearModel::evaluateAll(points, task);
            return;
        }
        task.throwIfCancelled();
        for (Evaluation& at : points)
            evaluateShortRows(at);
    }

    [[nodiscard]] Traits traits() const override {
        return {.convex = true, .quadratic = true, .work = LinearModel::traits().work};
    }
    [[nodiscard]] Vector defaultStart() const override {
        Vector ones(dimension(), 1.0);
        return ones;
    }
    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& task) const override {
        return weightedGram(matrix(), nullptr, task);
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        return Minimum{0, Vector(dimension())};
    }

    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return matrix().shape().rows == dimension()
                   ? std::max(safelyBelow(eigenvalues().front(), eigenvalues().back()), 0.0)
                   : 0;
    }
    [[nodiscard]] std::optional<Vector> knownEigenvalues(std::span<const double> /*x*/) const override {
        return eigenvalues();
    }

private:
    [[nodiscard]] const DenseMatrix<double>& factor() const {
        return static_cast<const DenseMatrix<double>&>(matrix());
    }

    void evaluateShortRows(Evaluation& at) const {
        alignas(64) std::array<double, longestCachedRow> x;
        alignas(64) std::array<double, longestCachedRow> gradient;
        alignas(64) std::array<double, longestCachedRow> margins;
        const std::size_t stride = alignedLength(dimension());
        std::fill(std::ranges::copy(at.point, x.data()).out, x.data() + stride, 0.0);
        std::fill_n(gradient.data(), stride, 0.0);
        const DataMatrix::Shape& shape = matrix().shape();
        at.value = 0;
        for (std::size_t first = 0; first < shape.rows; first += shape.blockRows) {
            kernels::multiplyAndAccumulate(factor().block(first), {x.data(), 1}, {margins.data(), 1},
                                           {gradient.data(), 1});
            const std::span used(margins.data(), std::min(shape.blockRows, shape.rows - first));
            at.value += kernels::dot(used, used) / 2;
        }
        std::copy_n(gradient.data(), dimension(), at.gradient.data());
    }

    /// UUᵀ has the same non-zero eigenvalues as UᵀU, and is tiny.
    [[nodiscard]] const Vector& eigenvalues() const {
        return eigenvalues_.get(Task::unwatched(), [this] {
            const LinearMap gram = [this](std::span<const double> in, std::span<double> out) {
                std::ranges::fill(out, 0.0);
                for (std::size_t j = 0; j < in.size(); ++j)
                    for (std::size_t i = 0; in[j] != 0 && i < out.size(); ++i)
                        out[i] += in[j] * kernels::dot(factor().row(i), factor().row(j));
            };
            return allEigenvalues(gram, matrix().shape().rows);
        });
    }

    void addLoss(std::size_t /*firstRow*/, std::span<double> margins, PartialSum& sum) const override {
        sum.value += kernels::dot(margins, margins);
    }
    void finish(const PartialSum& total, Evaluation& evaluation) const override {
        evaluation.value = total.value / 2;
    }

    Lazy<Vector> eigenvalues_;
};

} // namespace

ObjectiveKind hilbert() {
    return {"hilbert",
            "Hilbert quadratic",
            "½xᵀHx with Hᵢⱼ = 1/(i + j − 1): eigenvalues at every scale.",
            {dimensionParameter(500)},
            [](const ObjectiveContext& context) {
                return std::make_shared<Hilbert>(factorOf(context.settings.count("dimension"), context.task));
            }};
}

} // namespace stepscope::objectives
