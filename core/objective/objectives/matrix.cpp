#include "core/data/data_source.h"
#include "core/numerics/eigenvalues.h"
#include "core/objective/catalogue.h"

#include <cmath>

namespace stepscope::objectives {
namespace {

class MatrixQuadratic final : public Objective {
public:
    explicit MatrixQuadratic(std::shared_ptr<const DataFile> file)
        : file_(std::move(file)), matrix_(std::get<SparseRows>(file_->content)) {}

    [[nodiscard]] std::size_t dimension() const override { return matrix_.columns; }
    [[nodiscard]] Traits traits() const override {
        return {.quadratic = true,
                .work = static_cast<double>(matrix_.values.size()),
                .description = std::filesystem::path(file_->name).filename().string() + ": " +
                               countText(dimension()) + " × " + countText(dimension()) + ", " +
                               countText(matrix_.values.size()) + " non-zero"};
    }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        multiply(x, gradient);
        return kernels::dot(x, gradient) / 2;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& /*task*/) const override {
        return [this](std::span<const double> in, std::span<double> out) { multiply(in, out); };
    }

    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override {
        if (dimension() <= largestDenseDimension)
            return Objective::leastCurvature(start, task);
        const double largest = smoothness(start, task);
        const auto smallest = smallestSemidefiniteEigenvalue(matrix_, largest);
        if (smallest && !std::isnan(*smallest))
            return std::max(*smallest, 0.0);
        // A failed factorisation proves a negative eigenvalue even where Lanczos cannot yet see it.
        return std::min(Objective::leastCurvature(start, task), smallest ? 0 : -2e-12 * largest);
    }

    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        return Minimum{0, Vector(dimension())};
    }

private:
    void multiply(std::span<const double> in, std::span<double> out) const {
        for (std::size_t row = 0; row < out.size(); ++row)
            out[row] = matrix_.rowTimes(row, in.data());
    }

    std::shared_ptr<const DataFile> file_;
    const SparseRows& matrix_;
};

ObjectivePointer make(const ObjectiveContext& context) {
    const auto file = context.data.file(context.file, context.task);
    if (!std::holds_alternative<SparseRows>(file->content))
        throw InputError::inFile(file->name, 1,
                                 "the %%MatrixMarket banner is missing; for rows of data, use logistic "
                                 "regression or least squares")
            .inKey("file");
    return std::make_shared<MatrixQuadratic>(file);
}

} // namespace

ObjectiveKind matrix() {
    return {"matrix",
            "Matrix from a file",
            "½xᵀAx for a symmetric A from a Matrix Market file.",
            {{.key = "file",
              .label = "matrix file",
              .help = "A real symmetric matrix in Matrix Market form, which may be compressed.",
              .kind = ValueKind::Path,
              .required = true}},
            make};
}

} // namespace stepscope::objectives
