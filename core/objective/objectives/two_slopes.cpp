#include "core/objective/catalogue.h"

#include <algorithm>

namespace stepscope::objectives {
namespace {

/// f = (right·max(x, 0)² + left·min(x, 0)²)/2.
class TwoSlopes final : public Objective {
public:
    TwoSlopes(double right, double left, double convexity)
        : right_(right), left_(left), convexity_(convexity) {}

    [[nodiscard]] std::size_t dimension() const override { return 1; }
    [[nodiscard]] Traits traits() const override { return {.convex = true}; }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        gradient[0] = x[0] * curvatureAt(x[0]);
        return x[0] * gradient[0] / 2;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& /*task*/) const override {
        return [curvature = curvatureAt(x[0])](std::span<const double> in, std::span<double> out) {
            out[0] = curvature * in[0];
        };
    }

    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return std::max(right_, left_);
    }
    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return std::min({right_, left_, convexity_});
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override { return Minimum{0, Vector(1)}; }

private:
    [[nodiscard]] double curvatureAt(double x) const { return x > 0 ? right_ : left_; }

    double right_;
    double left_;
    double convexity_;
};

Parameter sideParameter(const std::string& key, double usual) {
    return {.key = key,
            .label = key,
            .help = "The curvature to the " + key + " of the minimiser.",
            .fallback = usual,
            .allowed = {0, infinity},
            .slider = {0, 1}};
}

} // namespace

ObjectiveKind twoSlopes() {
    return {
        "two-slopes",
        "Two slopes",
        "Two half parabolas that meet at their minimum. Many methods that are safe on quadratics fail here.",
        {sideParameter("right", 1),
         sideParameter("left", 0.6),
         {.key = "strong_convexity",
          .label = "m at most",
          .help = "Lowers the m that methods and verdicts assume. By default m is the lesser curvature.",
          .allowed = {0, infinity},
          .advanced = true}},
        [](const ObjectiveContext& context) {
            const Settings& settings = context.settings;
            return std::make_shared<TwoSlopes>(settings.number("right"), settings.number("left"),
                                               settings.valueOr("strong_convexity", infinity));
        }};
}

} // namespace stepscope::objectives
