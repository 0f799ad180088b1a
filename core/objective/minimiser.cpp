// A trust-region Newton method (Nocedal and Wright, "Numerical Optimization", algorithms 4.1 and 7.2). Each
// step minimises g·p + pᵀHp/2 over ‖p‖ ≤ radius by conjugate gradients. The radius shrinks or grows by how
// well that model predicted f.
#include "core/objective/minimiser.h"

#include "core/kernels/kernels.h"
#include "core/numerics/eigenvalues.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope {
namespace {

/// A coordinate below this share of the start's size is tried at 0.
constexpr double dustShare = 1e-20;
/// A gradient below this share of the first is 0 for every purpose.
constexpr double vanishedSlope = 1e-30;
/// Where a backtracking search gives up.
constexpr double shortestShare = 1e-30;
/// Conjugate gradients reduce the residual by at most this factor for one step.
constexpr double tightestForcing = 1e-6;
/// Where f* is near 0, rounding is measured against this share of the first f instead.
constexpr double leastValueShare = 1e-10;
/// Once f shows no decrease, about √ε of the gradient may be left at a minimum.
constexpr double restingSlopeShare = 1e-7;
/// A step is taken if f falls by this share of what the model promised.
constexpr double leastAgreement = 1e-4;
/// Twice the share of f by which an estimate of f* may be off.
constexpr double twiceAcceptedGap = 2e-10;
/// How far to look along each axis for a lower value, as shares of the point's size.
constexpr std::array probeDistances{1e-2, -1e-2, 1e-4, -1e-4, 1e-6, -1e-6};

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
    std::ranges::replace_if(point, [scale](double x) { return std::abs(x) < dustShare * scale; }, 0);
    const Iterate clean(objective, std::move(point), task);
    const Iterate& better = clean.value <= found.value ? clean : found;
    return {better.value, better.x, true};
}

/// Moves `current` towards a minimum, and returns whether it has come to rest.
bool descend(const Objective& objective, Iterate& current, std::size_t passes, const Task& task) {
    const double firstValue = current.value;
    const double firstSlope = norm(current.gradient);
    const double firstRadius = 1 + norm(current.x);
    double radius = firstRadius;
    for (std::size_t used = 0, round = 0; used < passes && round < 2000 && std::isfinite(current.value);
         ++round) {
        const double slope = norm(current.gradient);
        if (slope <= vanishedSlope * firstSlope)
            return true;
        if (norm(current.x) > 1e12 * firstRadius)
            break;
        const double tolerance = slope * std::clamp(std::sqrt(slope / firstSlope), tightestForcing, 0.1);
        const ModelStep step =
            modelStep(objective.hessianAt(current.x, task), current.gradient, radius, tolerance,
                      std::min(passes - used, 100 + (10 * current.x.size())), task);
        used += step.passes + 3;
        Vector trialPoint = current.x;
        addScaled(trialPoint, 1, step.move);
        Iterate trial(objective, std::move(trialPoint), task);

        // Once f cannot show the decrease, only the gradient can tell a better point from a worse.
        const double noise =
            8 * epsilon * std::max(std::abs(current.value), leastValueShare * std::abs(firstValue));
        if (step.decrease <= noise) {
            if (!(norm(trial.gradient) < slope / 2))
                return !step.onBoundary || slope <= restingSlopeShare * firstSlope;
            current = std::move(trial);
            continue;
        }
        const double agreement = (current.value - trial.value) / step.decrease;
        if (!(agreement > 0.25))
            radius = norm(step.move) / 4;
        else if (agreement > 0.75 && step.onBoundary)
            radius *= 2;
        if (agreement > leastAgreement)
            current = std::move(trial);
    }
    return false;
}

/// Newton's step from the whole Hessian, scaled to a unit diagonal so that no variable hides behind another.
struct ScaledNewton {
    Vector move;
    double decrease = 0;
    std::vector<Vector> axes; ///< The Hessian's eigenvectors, with length 1.

    ScaledNewton(const Objective& objective, const Iterate& at, const Task& task) : move(at.x.size()) {
        const std::size_t size = at.x.size();
        const LinearMap hessian = stoppableHessian(objective, at.x, task);
        Vector scales(size);
        Vector column(size);
        for (std::size_t i = 0; i < size; ++i) {
            Vector unit(size);
            unit[i] = 1;
            hessian(unit, column);
            scales[i] = std::isnormal(column[i]) ? 1 / std::sqrt(std::abs(column[i])) : 1;
        }
        const auto scaled = [&scales](std::span<const double> values) {
            Vector result(values.size());
            std::ranges::transform(values, scales, result.begin(), std::multiplies());
            return result;
        };
        const EigenBasis basis = eigenBasis(
            [&](std::span<const double> in, std::span<double> out) {
                hessian(scaled(in), column);
                std::ranges::copy(scaled(column), out.begin());
            },
            size);
        for (std::size_t i = 0; i < basis.values.size(); ++i) {
            Vector& axis = axes.emplace_back(scaled(basis.vector(i)));
            const double slope = dot(axis, at.gradient);
            const double curvature = std::max(std::abs(basis.values[i]), 4 * epsilon);
            addScaled(move, -slope / curvature, axis);
            decrease += slope * slope / curvature / 2;
            kernels::combine(axis, 1 / norm(axis), axis.data(), {}, {});
        }
    }
};

/// Conjugate gradients can come to rest short of a minimum where f is badly scaled, and at a saddle or an
/// inflection. So go on until neither Newton's step nor a look along each axis finds anything lower.
bool confirm(const Objective& objective, Iterate& current, bool rested, double firstValue, const Task& task) {
    for (int round = 0; round < 200; ++round) {
        const double noise =
            64 * epsilon * std::max(std::abs(current.value), leastValueShare * std::abs(firstValue));
        const auto improves = [&](double distance, const Vector& direction) {
            Vector point = current.x;
            addScaled(point, distance, direction);
            Iterate trial(objective, std::move(point), task);
            if (!(trial.value < current.value - noise))
                return false;
            current = std::move(trial);
            return true;
        };
        const ScaledNewton newton(objective, current, task);
        bool moved = false;
        for (double share = 1; !moved && share * newton.decrease > noise && share > shortestShare; share /= 4)
            moved = improves(share, newton.move);
        for (const Vector& axis : newton.axes)
            for (const double distance : probeDistances)
                moved = moved || improves(distance * (1 + norm(current.x)), axis);
        if (!std::isfinite(current.value))
            return false;
        if (!moved)
            return (rested && round == 0) || (!newton.axes.empty() && newton.decrease <= 1e4 * noise);
    }
    return false;
}

} // namespace

std::size_t passesForMinimum(const Objective& objective) {
    const double passes = 2e11 / (objective.traits().work + 10 * static_cast<double>(objective.dimension()));
    return passes < 2000 ? 0 : static_cast<std::size_t>(std::clamp(passes / 4, 2000.0, 1e6));
}

MinimumSearch searchGaveUp() {
    return {.whyNot = "the search for f* gave up"};
}

MinimumSearch tooLargeToSearch() {
    return {.whyNot = "the problem is too large to estimate f*"};
}

MinimumSearch estimateMinimum(const Objective& objective, std::span<const double> start, const Task& task) {
    static constexpr std::size_t largestConfirmed = 100;
    const std::size_t passes = passesForMinimum(objective);
    if (passes == 0)
        return tooLargeToSearch();
    Iterate current(objective, {start.begin(), start.end()}, task);
    const double firstValue = current.value;
    const double scale = 1 + norm(current.x);
    const bool small = start.size() <= largestConfirmed;
    bool found = descend(objective, current, small ? std::min<std::size_t>(passes, 20'000) : passes, task);
    if (small) {
        found = confirm(objective, current, found, firstValue, task);
    } else if (found && objective.traits().convex) {
        // Strong convexity bounds what is left by ‖∇f‖²/(2m).
        const double least = objective.leastCurvature(start, task);
        found =
            least <= 0 || dot(current.gradient, current.gradient) <=
                              twiceAcceptedGap * least *
                                  std::max(std::abs(current.value), leastValueShare * std::abs(firstValue));
    }
    return found ? MinimumSearch{tidied(objective, current, scale, task)} : searchGaveUp();
}

} // namespace stepscope
