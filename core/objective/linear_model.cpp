#include "core/objective/linear_model.h"

namespace stepscope {

double LinearModel::evaluate(std::span<const double> x, std::span<double> gradient) const {
    Evaluation evaluation{x, gradient};
    evaluateAll({&evaluation, 1}, Task::unwatched());
    return evaluation.value;
}

void LinearModel::evaluateAll(std::span<Evaluation> points, const Task& task) const {
    passOverRows(
        matrix(), points,
        [this](std::size_t first, std::span<double> margins, PartialSum& sum) {
            addLoss(first, margins, sum);
        },
        [this](const PartialSum& total, Evaluation& evaluation) { finish(total, evaluation); }, task);
}

Objective::Traits LinearModel::traits() const {
    const auto entries = static_cast<double>(matrix().shape().entries);
    // Small data stays in the cache, where runs do better on a thread each.
    return {.convex = true,
            .sharesPasses = entries > 1e6,
            .work = 2 * entries,
            .description = data_->description,
            .notices = data_->notices};
}

Vector LinearModel::defaultStart() const {
    return Vector(dimension());
}

void RidgeModel::finish(const PartialSum& total, Evaluation& evaluation) const {
    const kernels::Term ridge{2 * lambda_, evaluation.point.data()};
    kernels::combine(evaluation.gradient, 1 / rows(), evaluation.gradient.data(), {}, {&ridge, 1});
    evaluation.value =
        total.value / rows() + (lambda_ > 0 ? lambda_ * kernels::dot(evaluation.point, evaluation.point) : 0);
}

LinearMap RidgeModel::hessianAt(std::span<const double> x, const Task& task) const {
    return [this, gram = weightedGram(matrix(), curvatures(x, task), task)](std::span<const double> in,
                                                                            std::span<double> out) {
        gram(in, out);
        Evaluation product{in, out};
        finish({}, product);
    };
}

double RidgeModel::smoothness(std::span<const double> /*start*/, const Task& task) const {
    return steepest_ * matrix().normSquared(task).outer / rows() + 2 * lambda_;
}

double RidgeModel::leastCurvature(std::span<const double> /*start*/, const Task& /*task*/) const {
    return 2 * lambda_;
}

Parameter ridgeParameter(double fallback) {
    return {.key = "lambda",
            .label = "λ",
            .help = "The weight of the penalty λ‖x‖². It makes the problem strongly convex, with m ≥ 2λ.",
            .fallback = fallback,
            .allowed = {0, infinity},
            .slider = {1e-10, 1},
            .logarithmic = true};
}

Parameters generatedDataParameters(double rows, double dimension) {
    Parameters parameters{
        {.key = "rows",
         .label = "rows",
         .help = "How many rows of synthetic data to generate.",
         .kind = ValueKind::Integer,
         .fallback = rows,
         .allowed = {1, 1e12},
         .slider = {10, 1e5},
         .logarithmic = true},
        dimensionParameter(dimension),
        {.key = "seed",
         .label = "seed",
         .help = "The same seed gives the same data on every machine.",
         .kind = ValueKind::Integer,
         .fallback = 1.0,
         .allowed = {0, 0x1p53 - 1},
         .advanced = true},
    };
    for (Parameter& parameter : parameters)
        parameter.onlyWithout = "file";
    return parameters;
}

} // namespace stepscope
