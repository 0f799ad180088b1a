#include "core/objective/automatic_choices.h"

#include "core/kernels/kernels.h"
#include "core/objective/term.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope {
namespace {

/// Other methods take other paths than the trial does, so L keeps this factor above what the trial meets.
constexpr double curvatureMargin = 1.5;
constexpr int trialIterations = 2000;
/// Each round multiplies L by at least `leastGrowth`, and by at most `mostGrowth`.
constexpr int mostRounds = 40;
constexpr double leastGrowth = 1.2;
constexpr double mostGrowth = 4;

/// Runs Nesterov's method, whose momentum carries it further than gradient descent goes. It stops early once
/// it has met more than `smoothness`. The result is infinite if it leaves the domain of f.
double curvatureMet(const Objective& smooth, const ProximalTerm* term, const Vector& start, double smoothness,
                    const Task& task) {
    Vector x = start;
    Vector ahead = start;
    Vector next(start.size());
    Vector gradient(start.size());
    double most = 0;
    for (int n = 0, nextLook = 0; n < trialIterations && most <= smoothness; ++n) {
        task.throwIfCancelled();
        if (!std::isfinite(smooth.evaluate(ahead, gradient)) ||
            !std::isfinite(kernels::dot(gradient, gradient)))
            return infinity;
        // A curvature costs more than a gradient, and after the first moves it changes slowly.
        if (n == nextLook) {
            most = std::max(most, smooth.smoothness(ahead, task));
            nextLook += 1 + (n / 10);
        }
        for (std::size_t i = 0; i < x.size(); ++i)
            next[i] = ahead[i] - (gradient[i] / smoothness);
        if (term != nullptr)
            term->prox(next, 1 / smoothness);
        for (std::size_t i = 0; i < x.size(); ++i)
            ahead[i] = next[i] + (n / (n + 3.0) * (next[i] - x[i]));
        x = next;
    }
    return most;
}

} // namespace

Vector automaticStart(const Objective& objective) {
    // Each pair is repeated along the coordinates. The first is the usual start for Rosenbrock's function.
    // The others suit a logarithm or a root, which need positive or small arguments.
    static constexpr std::array<std::array<double, 2>, 5> patterns{
        {{-1.2, 1}, {2.1, 1.3}, {0.6, 0.3}, {-0.6, -1.3}, {7.1, 5.3}}};
    const auto pointOf = [&objective](const std::array<double, 2>& pattern) {
        Vector point(objective.dimension());
        for (std::size_t i = 0; i < point.size(); ++i)
            point[i] = pattern[i % 2];
        return point;
    };
    const auto isUsable = [](double size) { return size > 0 && size < infinity; };
    Vector gradient(objective.dimension());
    for (const auto& pattern : patterns)
        if (Vector point = pointOf(pattern);
            std::isfinite(objective.evaluate(point, gradient)) &&
            isUsable(kernels::dot(gradient, gradient)) &&
            (!objective.traits().localSmoothness || isUsable(objective.smoothness(point, Task::unwatched()))))
            return point;
    return pointOf(patterns.front());
}

double smoothnessAlongPath(const Objective& smooth, const ProximalTerm* term, const Vector& start,
                           const Task& task) {
    double smoothness = curvatureMargin * smooth.smoothness(start, task);
    for (int round = 0; round < mostRounds && smoothness > 0 && smoothness < infinity; ++round) {
        const double wanted = curvatureMargin * curvatureMet(smooth, term, start, smoothness, task);
        if (wanted <= smoothness)
            break;
        smoothness = std::clamp(wanted, leastGrowth * smoothness, mostGrowth * smoothness);
    }
    return smoothness;
}

} // namespace stepscope
