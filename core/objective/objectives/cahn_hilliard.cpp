#include "core/kernels/kernels.h"
#include "core/objective/catalogue.h"

#include <cmath>
#include <numbers>

namespace stepscope::objectives {
namespace {

/// The unknowns are the inner values of a profile that is held at −1 and 1 at its ends.
class CahnHilliard final : public Objective {
public:
    explicit CahnHilliard(std::size_t points)
        : dimension_(points - 2), cells_(static_cast<double>(points - 1)) {}

    [[nodiscard]] std::size_t dimension() const override { return dimension_; }
    [[nodiscard]] Traits traits() const override {
        return {.convex = true, .profileEnds = std::pair(-1.0, 1.0)};
    }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        return kernels::cahnHilliard(x, gradient.data());
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& /*task*/) const override {
        return [cells = cells_, u = Vector(x.begin(), x.end())](std::span<const double> in,
                                                                std::span<double> out) {
            for (std::size_t i = 0; i < u.size(); ++i) {
                const double left = i == 0 ? 2 * in[i] : in[i] - in[i - 1];
                const double right = i + 1 == u.size() ? 2 * in[i] : in[i] - in[i + 1];
                out[i] = (3 * u[i] * u[i] - 1) * in[i] / cells + cells * (left + right);
            }
        };
    }

    [[nodiscard]] Vector defaultStart() const override {
        Vector line(dimension_);
        for (std::size_t i = 0; i < dimension_; ++i)
            line[i] = (2 * static_cast<double>(i + 1) - cells_) / cells_;
        return line;
    }

    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return 4 * cells_ + 2 / cells_;
    }

    /// The second difference's lowest eigenvalue outweighs the double well's hump.
    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return 4 * cells_ * std::pow(std::sin(std::numbers::pi / (2 * cells_)), 2) - 1 / cells_;
    }

private:
    std::size_t dimension_;
    double cells_;
};

} // namespace

ObjectiveKind cahnHilliard() {
    return {"cahn-hilliard",
            "Cahn–Hilliard",
            "The energy of a profile in a double well: ill-conditioned and not quadratic.",
            {{.key = "points",
              .label = "points",
              .help = "The number of grid points N, counting the two fixed ends.",
              .kind = ValueKind::Integer,
              .fallback = 101.0,
              .allowed = {3, 1e8 + 2},
              .slider = {3, 10'000},
              .logarithmic = true}},
            [](const ObjectiveContext& context) {
                return std::make_shared<CahnHilliard>(context.settings.count("points"));
            },
            "points"};
}

} // namespace stepscope::objectives
