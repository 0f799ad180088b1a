#include "core/objective/catalogue.h"

#include <algorithm>
#include <cmath>

namespace stepscope::objectives {
namespace {

class Huber final : public Objective {
public:
    Huber(std::size_t dimension, double threshold) : dimension_(dimension), threshold_(threshold) {}

    [[nodiscard]] std::size_t dimension() const override { return dimension_; }
    [[nodiscard]] Traits traits() const override { return {.convex = true}; }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        double sum = 0;
        for (std::size_t i = 0; i < dimension_; ++i) {
            gradient[i] = std::clamp(x[i], -threshold_, threshold_);
            sum += gradient[i] * (x[i] - gradient[i] / 2);
        }
        return sum;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& /*task*/) const override {
        return [threshold = threshold_, point = Vector(x.begin(), x.end())](std::span<const double> in,
                                                                            std::span<double> out) {
            for (std::size_t i = 0; i < in.size(); ++i)
                out[i] = std::abs(point[i]) <= threshold ? in[i] : 0;
        };
    }

    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return 1;
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        return Minimum{0, Vector(dimension_)};
    }

private:
    std::size_t dimension_;
    double threshold_;
};

} // namespace

ObjectiveKind huber() {
    return {"huber",
            "Huber",
            "Quadratic near 0 and linear beyond a threshold: the worst case of gradient descent.",
            {dimensionParameter(1), positive({.key = "threshold",
                                              .label = "threshold",
                                              .help = "Where the parabola gives way to a straight line.",
                                              .fallback = 0.1,
                                              .slider = {1e-4, 10},
                                              .logarithmic = true})},
            [](const ObjectiveContext& context) {
                return std::make_shared<Huber>(context.settings.count("dimension"),
                                               context.settings.number("threshold"));
            }};
}

} // namespace stepscope::objectives
