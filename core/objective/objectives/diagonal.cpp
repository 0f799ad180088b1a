#include "core/kernels/kernels.h"
#include "core/objective/catalogue.h"

#include <algorithm>

namespace stepscope::objectives {
namespace {

/// ½ Σ λ_i x_i².
class Diagonal final : public Objective {
public:
    explicit Diagonal(Vector eigenvalues) : eigenvalues_(std::move(eigenvalues)) {}

    [[nodiscard]] std::size_t dimension() const override { return eigenvalues_.size(); }
    [[nodiscard]] Traits traits() const override { return {.quadratic = true}; }

    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        std::ranges::transform(eigenvalues_, x, gradient.begin(), std::multiplies());
        return kernels::dot(x, gradient) / 2;
    }

    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& /*task*/) const override {
        return [this](std::span<const double> in, std::span<double> out) { evaluate(in, out); };
    }

    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        const auto [least, most] = std::ranges::minmax(eigenvalues_);
        return std::max(most, -least);
    }
    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return std::ranges::min(eigenvalues_);
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override {
        return Minimum{0, Vector(dimension())};
    }
    [[nodiscard]] std::optional<Vector> knownEigenvalues(std::span<const double> /*x*/) const override {
        return dimension() <= 100'000 ? std::optional(eigenvalues_) : std::nullopt;
    }

private:
    Vector eigenvalues_;
};

std::size_t checkedDimension(const Settings& settings) {
    requireVectors(settings.count("dimension"), 8);
    return settings.count("dimension");
}

ObjectivePointer makeSpectrum(const ObjectiveContext& context) {
    const Settings& settings = context.settings;
    if (const auto* const listed = settings.get<Vector>("eigenvalues")) {
        if (listed->empty())
            throw InputError("eigenvalues", "must list at least one number");
        return std::make_shared<Diagonal>(*listed);
    }
    const Interval range{settings.number("smallest"), settings.number("largest")};
    const bool logarithmic = settings.is("spacing", "log");
    if (range.empty())
        throw InputError("smallest", "must be at most the largest, " + exactText(range.high) + ", but is " +
                                         exactText(range.low));
    if (logarithmic && range.low == 0)
        throw InputError("smallest", "must be greater than 0 for log spacing");
    return std::make_shared<Diagonal>(range.samples(checkedDimension(settings), logarithmic));
}

} // namespace

ObjectiveKind sumOfSquares() {
    return {"sum-of-squares",
            "Sum of squares",
            "Σ i·xᵢ²: a well-conditioned quadratic.",
            {dimensionParameter(6)},
            [](const ObjectiveContext& context) {
                const std::size_t dimension = checkedDimension(context.settings);
                Vector eigenvalues(dimension);
                for (std::size_t i = 0; i < dimension; ++i)
                    eigenvalues[i] = 2 * static_cast<double>(i + 1);
                return std::make_shared<Diagonal>(std::move(eigenvalues));
            }};
}

ObjectiveKind spectrum() {
    Parameters parameters{
        {.key = "smallest",
         .label = "smallest",
         .help = "The least eigenvalue, m.",
         .fallback = 0.01,
         .allowed = {0, infinity},
         .slider = {1e-8, 1},
         .logarithmic = true},
        positive({.key = "largest",
                  .label = "largest",
                  .help = "The greatest eigenvalue, L.",
                  .fallback = 1.0,
                  .slider = {1, 1e4},
                  .logarithmic = true}),
        dimensionParameter(10),
        {.key = "spacing",
         .label = "spacing",
         .help = "How the eigenvalues are spread between the two.",
         .kind = ValueKind::Choice,
         .fallback = "log",
         .choices = {{"log", "Logarithmic"}, {"linear", "Linear"}}},
    };
    for (Parameter& parameter : parameters)
        parameter.onlyWithout = "eigenvalues";
    parameters.push_back({.key = "eigenvalues",
                          .label = "eigenvalues",
                          .help = "A list such as 1, 10, 100, in place of a range.",
                          .kind = ValueKind::NumberList});
    return {"spectrum", "Chosen spectrum", "½ Σ λᵢxᵢ² with eigenvalues of your choice.", parameters,
            makeSpectrum};
}

} // namespace stepscope::objectives
