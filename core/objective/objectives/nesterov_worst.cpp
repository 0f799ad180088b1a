#include "core/kernels/kernels.h"
#include "core/objective/catalogue.h"

#include <cmath>
#include <numbers>

namespace stepscope::objectives {
namespace {

/// (½xᵀTx − x₁)/4 with T = tridiag(−1, 2, −1).
class NesterovWorst final : public Objective {
public:
    explicit NesterovWorst(std::size_t dimension)
        : dimension_(dimension), cells_(static_cast<double>(dimension + 1)) {}

    [[nodiscard]] std::size_t dimension() const override { return dimension_; }
    [[nodiscard]] Traits traits() const override { return {.convex = true, .quadratic = true}; }
    [[nodiscard]] Vector defaultStart() const override { return Vector(dimension_); }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        multiply(x, gradient);
        const double value = kernels::dot(x, gradient) / 2 - x[0] / 4;
        gradient[0] -= 0.25;
        return value;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& /*task*/) const override {
        return multiply;
    }
    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return 1;
    }
    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return std::pow(std::sin(std::numbers::pi / (2 * cells_)), 2);
    }

    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        Minimum minimum{-static_cast<double>(dimension_) / (8 * cells_), Vector(dimension_)};
        for (std::size_t i = 0; i < dimension_; ++i)
            minimum.point[i] = static_cast<double>(dimension_ - i) / cells_;
        return minimum;
    }

private:
    static void multiply(std::span<const double> in, std::span<double> out) {
        for (std::size_t i = 0; i < in.size(); ++i)
            out[i] = ((in[i] - (i > 0 ? in[i - 1] : 0)) + (in[i] - (i + 1 < in.size() ? in[i + 1] : 0))) / 4;
    }

    std::size_t dimension_;
    double cells_;
};

} // namespace

ObjectiveKind nesterovWorst() {
    return {"nesterov-worst",
            "Nesterov's worst function",
            "The chain quadratic on which no first-order method beats 1/n² for d/2 steps.",
            {dimensionParameter(200)},
            [](const ObjectiveContext& context) {
                return std::make_shared<NesterovWorst>(context.settings.count("dimension"));
            }};
}

} // namespace stepscope::objectives
