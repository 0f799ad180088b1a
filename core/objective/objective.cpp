#include "core/objective/objective.h"

#include "core/kernels/kernels.h"
#include "core/numerics/eigenvalues.h"
#include "core/numerics/extreme_eigenvalues.h"
#include "core/objective/minimiser.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
LinearMap stoppableHessian(const Objective& objective, std::span<const double> x, const Task& task) {
    return [map = objective.hessianAt(x, task), &task](std::span<const double> in, std::span<double> out) {
        task.throwIfCancelled();
        map(in, out);
    };
}

void Objective::evaluateAll(std::span<Evaluation> points, const Task& task) const {
    task.throwIfCancelled();
    for (Evaluation& evaluation : points)
        evaluation.value = evaluate(evaluation.point, evaluation.gradient);
}

LinearMap Objective::hessianAt(std::span<const double> x, const Task& /*task*/) const {
    return [this, centre = Vector(x.begin(), x.end())](std::span<const double> in, std::span<double> out) {
        const double length = std::sqrt(kernels::dot(in, in));
        const double step =
            std::cbrt(epsilon) * (1 + std::sqrt(kernels::dot(centre, centre))) / (length > 0 ? length : 1);
        Vector point(centre.size());
        Vector behind(centre.size());
        for (const double sign : {1.0, -1.0}) {
            for (std::size_t i = 0; i < point.size(); ++i)
                point[i] = centre[i] + sign * step * in[i];
            evaluate(point, sign > 0 ? out : behind);
        }
        for (std::size_t i = 0; i < point.size(); ++i)
            out[i] = (out[i] - behind[i]) / (2 * step);
    };
}

Vector Objective::defaultStart() const {
    Vector ones(dimension(), 1.0);
    return ones;
}

double Objective::smoothness(std::span<const double> start, const Task& task) const {
    if (const auto known = knownEigenvalues(start))
        return std::max(std::ranges::max(*known), -std::ranges::min(*known));
    return std::abs(fartherEnd(stoppableHessian(*this, start, task), dimension(), traits().work).outer);
}

MinimumSearch Objective::searchMinimum(std::span<const double> start, const Task& task) const {
    return estimateMinimum(*this, start, task);
}

double Objective::leastCurvature(std::span<const double> start, const Task& task) const {
    if (traits().convex)
        return 0;
    const Spectrum spectrum = spectrumAt(*this, start, task);
    if (spectrum.values.empty())
        return 0;
    // An estimate lies above the truth, so only a negative one proves anything.
    return spectrum.estimated ? std::min(spectrum.values.front(), 0.0)
                              : safelyBelow(spectrum.values.front(), spectrum.values.back());
}

Spectrum spectrumAt(const Objective& objective, std::span<const double> x, const Task& task) {
    if (auto known = objective.knownEigenvalues(x)) {
        std::ranges::sort(*known);
        return {std::move(*known)};
    }
    const LinearMap hessian = stoppableHessian(objective, x, task);
    if (objective.dimension() <= largestDenseDimension)
        return {allEigenvalues(hessian, objective.dimension())};
    const bool costly =
        std::max(objective.traits().work, 100.0 * static_cast<double>(objective.dimension())) > 1e8;
    return {lanczos(hessian, objective.dimension(), costly ? 20 : 80).values, true};
}

} // namespace stepscope
