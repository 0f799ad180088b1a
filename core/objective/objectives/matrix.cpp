#include "core/data/array_choice.h"
#include "core/data/array_selection.h"
#include "core/data/data_source.h"
#include "core/numerics/eigenvalues.h"
#include "core/objective/catalogue.h"

#include <cmath>

namespace stepscope::objectives {
namespace {

/// The rounding of a computed eigenvalue, as a share of the largest.
constexpr double eigenvalueRounding = 1e-12;

class MatrixQuadratic final : public Objective {
public:
    MatrixQuadratic(std::string name, SparseRows matrix, Texts notices)
        : name_(std::move(name)), matrix_(std::move(matrix)), notices_(std::move(notices)) {}

    [[nodiscard]] std::size_t dimension() const override { return matrix_.columns; }
    [[nodiscard]] Traits traits() const override {
        return {.quadratic = true,
                .work = static_cast<double>(matrix_.values.size()),
                .description = name_ + ": " + countText(dimension()) + " × " + countText(dimension()) + ", " +
                               countText(matrix_.values.size()) + " non-zero",
                .notices = notices_};
    }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        multiply(x, gradient);
        return kernels::dot(x, gradient) / 2;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& /*task*/) const override {
        return [this](std::span<const double> in, std::span<double> out) { multiply(in, out); };
    }

    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& task) const override {
        return std::abs(farther(task).outer);
    }
    [[nodiscard]] bool smoothnessIsBound(const Task& task) const override { return !farther(task).exact(); }

    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override {
        if (dimension() <= largestDenseDimension)
            return Objective::leastCurvature(start, task);
        // Only a value that is sure to be negative may be.
        const auto [inner, outer] = lower(task);
        return inner < 0 ? inner : safelyBelow(std::max(outer, 0.0), smoothness(start, task));
    }
    [[nodiscard]] bool leastCurvatureIsBound(const Task& task) const override {
        if (dimension() <= largestDenseDimension)
            return false;
        const SpectrumEnd end = lower(task);
        return !end.exact() && end.inner >= 0 && std::abs(end.outer) > 2 * roundingLevel(task);
    }

    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        return Minimum{0, Vector(dimension())};
    }

private:
    [[nodiscard]] double roundingLevel(const Task& task) const {
        return eigenvalueRounding * std::abs(farther(task).outer);
    }

    /// No eigenvalue lies beyond this, on the upper (+1) or lower (−1) side.
    [[nodiscard]] double gershgorinBound(double side) const {
        double bound = -infinity;
        for (std::size_t row = 0; row < dimension(); ++row) {
            double reach = 0;
            for (std::size_t i = matrix_.starts[row]; i < matrix_.starts[row + 1]; ++i)
                reach += matrix_.indices[i] == row ? side * matrix_.values[i] : std::abs(matrix_.values[i]);
            bound = std::max(bound, reach);
        }
        return side * bound;
    }

    [[nodiscard]] const SpectrumEnd& farther(const Task& task) const {
        return farther_.get(task, [&] {
            SpectrumEnd end = fartherEnd(stoppableHessian(*this, {}, task), dimension(), traits().work);
            if (end.exact() || std::isnan(end.outer))
                return end;
            const double side = end.outer < 0 ? -1 : 1;
            end.outer = side * std::min(side * end.outer, side * gershgorinBound(side));
            const auto closer = endByFactorising(matrix_, side, end.outer * (1 + eigenvalueRounding), task);
            return closer && std::isfinite(closer->outer) ? *closer : end;
        });
    }

    [[nodiscard]] const SpectrumEnd& lower(const Task& task) const {
        return lower_.get(task, [&] {
            // The shift lets a singular matrix through.
            const double proved = gershgorinBound(-1);
            if (const auto end =
                    endByFactorising(matrix_, -1, std::max(proved, 0.0) - 2 * roundingLevel(task), task))
                return *end;
            SpectrumEnd end = lowerEnd(stoppableHessian(*this, {}, task), dimension(), traits().work);
            end.outer = std::max(end.outer, std::min(proved, end.inner));
            return end;
        });
    }

    void multiply(std::span<const double> in, std::span<double> out) const {
        for (std::size_t row = 0; row < out.size(); ++row)
            out[row] = matrix_.rowTimes(row, in.data());
    }

    std::string name_;
    SparseRows matrix_;
    Texts notices_;
    Lazy<SpectrumEnd> farther_;
    Lazy<SpectrumEnd> lower_;
};

ObjectivePointer makeMatrix(const ObjectiveContext& context) {
    const auto file = context.data.file(context.file, context.task);
    SparseRows matrix = symmetricMatrixOf(*file, context.settings, context.task);
    Texts notices = unreadArrayNotices(*file, context.settings);
    if (!notices.empty())
        notices.insert(notices.begin(), "The matrix is " + chosenMatrix(*file, context.settings).name + ".");
    return std::make_shared<MatrixQuadratic>(std::filesystem::path(file->name).filename().string(),
                                             std::move(matrix), std::move(notices));
}

} // namespace

ObjectiveKind matrix() {
    return {
        "matrix",
        "Matrix from a file",
        "½xᵀAx for a symmetric A from a file.",
        {{.key = "file",
          .label = "matrix file",
          .help =
              "A real symmetric matrix in a Matrix Market, NumPy or MATLAB file, which may be compressed.",
          .kind = ValueKind::Path,
          .required = true},
         matrixParameter()},
        makeMatrix};
}

} // namespace stepscope::objectives
