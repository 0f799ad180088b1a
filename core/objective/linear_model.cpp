#include "core/objective/linear_model.h"

#include "core/data/data_source.h"
#include "core/data/synthetic.h"
#include "core/numerics/extreme_eigenvalues.h"

#include <algorithm>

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

Objective::Traits RidgeModel::traits() const {
    Traits traits = LinearModel::traits();
    traits.nonNegative = true;
    return traits;
}

void RidgeModel::takeMean(double loss, double count, Evaluation& evaluation) const {
    const std::span<const double> penalised = evaluation.point.first(dimension() - (freeIntercept_ ? 1 : 0));
    const kernels::Term ridge{2 * lambda_, penalised.data()};
    kernels::combine(evaluation.gradient.first(penalised.size()), 1 / count, evaluation.gradient.data(), {},
                     {&ridge, 1});
    if (freeIntercept_)
        evaluation.gradient.back() /= count;
    evaluation.value = loss / count + (lambda_ > 0 ? lambda_ * kernels::dot(penalised, penalised) : 0);
}

void RidgeModel::finish(const PartialSum& total, Evaluation& evaluation) const {
    takeMean(total.value, rows(), evaluation);
}

void RidgeModel::evaluateBatch(std::span<const std::size_t> batch, Evaluation& evaluation,
                               Vector& scratch) const {
    scratch.resize(2 * batch.size());
    const std::span<double> margins = std::span(scratch).first(batch.size());
    for (std::size_t i = 0; i < batch.size(); ++i)
        scratch[batch.size() + i] = targets()[batch[i]];
    matrix().multiplyRows(batch, evaluation.point, margins);
    const double loss = lossOf(margins, &scratch[batch.size()]);
    std::ranges::fill(evaluation.gradient, 0);
    matrix().accumulateRows(batch, margins, evaluation.gradient);
    takeMean(loss, static_cast<double>(batch.size()), evaluation);
}

LinearMap RidgeModel::hessianAt(std::span<const double> x, const Task& task) const {
    return [this, gram = weightedGram(matrix(), curvatures(x, task), task)](std::span<const double> in,
                                                                            std::span<double> out) {
        gram(in, out);
        Evaluation product{in, out};
        finish({}, product);
    };
}

/// A penalty on only some coordinates does not shift all eigenvalues alike, so those of AᵀA do not give L.
const SpectrumEnd& RidgeModel::topOfHessianAtZero(const Task& task) const {
    return topAtZero_.get(task, [&] {
        return fartherEnd(stoppableHessian(*this, Vector(dimension()), task), dimension(),
                          static_cast<double>(matrix().shape().entries));
    });
}

bool RidgeModel::smoothnessIsBound(const Task& task) const {
    return !(partlyPenalised() ? topOfHessianAtZero(task) : matrix().normSquared(task)).exact();
}

double RidgeModel::smoothness(std::span<const double> /*start*/, const Task& task) const {
    if (partlyPenalised())
        return topOfHessianAtZero(task).outer;
    return steepest_ * matrix().normSquared(task).outer / rows() + 2 * lambda_;
}

double RidgeModel::leastCurvature(std::span<const double> /*start*/, const Task& /*task*/) const {
    // Far along a free intercept, a loss such as the logistic one is as flat as you like.
    return freeIntercept_ ? 0 : 2 * lambda_;
}

std::shared_ptr<const Dataset> fileOrGaussianData(const ObjectiveContext& context) {
    const Settings& settings = context.settings;
    if (settings.has("file"))
        return context.data.dataset(context.file, context.rightSide, settings, TargetKind::Real,
                                    context.task);
    return context.data.generated(
        joined({"gaussian", settings.text("rows"), settings.text("dimension"), settings.text("seed")}, " "),
        context.task, [&] {
            return gaussianData(settings.count("rows"), settings.count("dimension"), settings.count("seed"),
                                context.task);
        });
}

Parameter ridgeParameter(double fallback) {
    return {.key = "lambda",
            .label = "ridge λ",
            .help = "The weight of the penalty λ‖x‖². It makes the problem strongly convex, with m ≥ 2λ, "
                    "unless there is a free intercept, which it leaves out.",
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
