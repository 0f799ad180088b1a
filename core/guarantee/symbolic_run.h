#pragma once

#include "core/guarantee/guarantee.h"

namespace stepscope {

/// The points x_0 … x_N of a method on a function of the class, with the minimiser at the origin.
///
/// Such a function is q‖x‖²/2 + (1 − q)·h with h convex and 1-smooth. Each point is given by its coefficients
/// in the basis (x_0, u_0, …, u_N), where u_i = ∇h(x_i). Unlike the gradients of f, these keep a point small
/// that strong convexity has made small.
template <class T>
std::vector<std::vector<T>> symbolicRun(const Method& method, const Question& question) {
    const std::size_t steps = method.steps();
    const T q(question.convexity);
    std::vector points(question.iterations + 1, std::vector<T>(question.iterations + 2, T(0.0)));
    points[0][0] = T(1.0);
    for (std::size_t n = 0; n < question.iterations; ++n) {
        const Row row = method.row(n);
        const T step = T(method.scale()) * row.step;
        std::vector<T>& next = points[n + 1] = points[n];
        for (std::size_t j = 0; j < steps; ++j) {
            const std::size_t source = std::max(n + j + 1, steps) - steps;
            const T gamma = step * row.beta[j];
            for (std::size_t k = 0; k <= n; ++k)
                next[k] -= (points[source][k] - points[n][k]) * row.alpha[j] + gamma * q * points[source][k];
            next[source + 1] -= gamma * (1.0 - q);
        }
    }
    return points;
}

} // namespace stepscope
