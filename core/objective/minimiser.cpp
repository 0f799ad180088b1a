#include "core/objective/minimiser.h"

#include "core/kernels/kernels.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope {
namespace {

using kernels::dot;

void addScaled(Vector& to, double factor, const Vector& from) {
    const kernels::Term term{factor, from.data()};
    kernels::combine(to, 1, to.data(), {}, {&term, 1});
}

double norm(const Vector& v) {
    return std::sqrt(dot(v, v));
}

struct Iterate {
    Vector x;
    Vector gradient;
    double value = 0;

    Iterate(const Objective& objective, Vector point, const Task& task)
        : x(std::move(point)), gradient(x.size()) {
        Evaluation evaluation{x, gradient};
        objective.evaluateAll({&evaluation, 1}, task);
        value = evaluation.value;
    }
};

struct ModelStep {
    Vector move;
    double decrease = 0; ///< What the quadratic model promises.
    bool onBoundary = false;
    std::size_t passes = 0;
};

/// Steihaug's conjugate gradients: towards the Newton step, as far as the trust region allows.
ModelStep modelStep(const LinearMap& hessian, const Vector& gradient, double radius, double tolerance,
                    std::size_t mostPasses, const Task& task) {
    ModelStep step{.move = Vector(gradient.size())};
    Vector residual(gradient.size());
    addScaled(residual, -1, gradient);
    Vector direction = residual;
    Vector bent(gradient.size());
    for (double size = dot(residual, residual);
         std::sqrt(size) > tolerance && step.passes < mostPasses && !step.onBoundary; ++step.passes) {
        task.throwIfCancelled();
        hessian(direction, bent);
        const double curvature = dot(direction, bent);
        const double length = dot(direction, direction);
        const double along = dot(step.move, direction);
        const double toBoundary =
            (std::sqrt(along * along + length * std::max(radius * radius - dot(step.move, step.move), 0.0)) -
             along) /
            length;
        step.onBoundary = !(curvature > 0) || size / curvature >= toBoundary;
        const double distance = step.onBoundary ? toBoundary : size / curvature;
        step.decrease += distance * (size - distance * curvature / 2);
        addScaled(step.move, distance, direction);
        addScaled(residual, -distance, bent);
        const double before = std::exchange(size, dot(residual, residual));
        const kernels::Term fresh{1, residual.data()};
        kernels::combine(direction, size / before, direction.data(), {}, {&fresh, 1});
    }
    return step;
}

/// A minimiser at the origin is approached for ever, so dust is dropped where that does no harm.
Minimum tidied(const Objective& objective, const Iterate& found, double scale, const Task& task) {
    Vector point = found.x;
    std::ranges::replace_if(point, [scale](double x) { return std::abs(x) < 1e-20 * scale; }, 0);
    const Iterate clean(objective, std::move(point), task);
    const Iterate& better = clean.value <= found.value ? clean : found;
    return {better.value, better.x, true};
}

} // namespace

std::optional<Minimum> estimateMinimum(const Objective& objective, std::span<const double> start,
                                       std::size_t passes, const Task& task) {
    Iterate current(objective, {start.begin(), start.end()}, task);
    const double firstValue = current.value;
    const double firstSlope = norm(current.gradient);
    const double firstRadius = 1 + norm(current.x);
    double radius = firstRadius;
    for (std::size_t used = 0, round = 0; used < passes && round < 2000 && std::isfinite(current.value);
         ++round) {
        const double slope = norm(current.gradient);
        if (slope <= 1e-30 * firstSlope)
            return tidied(objective, current, firstRadius, task);
        if (norm(current.x) > 1e12 * firstRadius)
            break;
        const double tolerance = slope * std::clamp(std::sqrt(slope / firstSlope), 1e-6, 0.1);
        const ModelStep step = modelStep(objective.hessianAt(current.x, task), current.gradient, radius,
                                         tolerance, std::min(passes - used, 100 + (10 * start.size())), task);
        used += step.passes + 3;
        Vector trialPoint = current.x;
        addScaled(trialPoint, 1, step.move);
        Iterate trial(objective, std::move(trialPoint), task);

        // Once f cannot show the decrease, only the gradient can tell a better point from a worse.
        const double noise = 8 * epsilon * std::max(std::abs(current.value), 1e-10 * std::abs(firstValue));
        if (step.decrease <= noise) {
            if (!(norm(trial.gradient) < slope / 2)) {
                if (step.onBoundary && slope > 1e-7 * firstSlope)
                    break;
                return tidied(objective, current, firstRadius, task);
            }
            current = std::move(trial);
            continue;
        }
        const double agreement = (current.value - trial.value) / step.decrease;
        if (!(agreement > 0.25))
            radius = norm(step.move) / 4;
        else if (agreement > 0.75 && step.onBoundary)
            radius *= 2;
        if (agreement > 1e-4)
            current = std::move(trial);
    }
    return std::nullopt;
}

} // namespace stepscope
