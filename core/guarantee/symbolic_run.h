#pragma once

#include "core/guarantee/guarantee.h"
#include "core/method/procedure.h"

namespace stepscope {

/// As `symbolicRun`, by a linear rule's passes. The last point is the one that is measured.
template <class T>
std::vector<std::vector<T>> symbolicPasses(const StateSpace& states, double scale, const Question& question) {
    const std::size_t width = question.iterations + 2;
    const T q(question.convexity);
    std::vector vectors(states.size, std::vector<T>(width, T(0.0)));
    for (std::size_t j = 0; j < states.size; ++j)
        vectors[j][0] = T(states.rest(0)[j]);
    const auto sumOf = [&](const auto& weight) {
        std::vector<T> sum(width, T(0.0));
        for (std::size_t j = 0; j < states.size; ++j)
            for (std::size_t k = 0; k < width; ++k)
                sum[k] += vectors[j][k] * weight(j);
        return sum;
    };
    std::vector<std::vector<T>> points;
    for (std::size_t n = 0; n < question.iterations; ++n) {
        const auto pass = states.pass(n);
        points.push_back(sumOf([&](std::size_t j) { return pass.c(j); }));
        std::vector<std::vector<T>> next;
        for (std::size_t i = 0; i < states.size; ++i) {
            std::vector<T>& vector = next.emplace_back(sumOf([&](std::size_t j) { return pass.a(i, j); }));
            const T weight = T(scale) * pass.b(i);
            for (std::size_t k = 0; k <= n; ++k)
                vector[k] += weight * q * points[n][k];
            vector[n + 1] += weight * (1.0 - q);
        }
        vectors = std::move(next);
    }
    points.push_back(states.output ? vectors[*states.output] : sumOf([&](std::size_t j) {
        return states.pass(question.iterations).c(j);
    }));
    return points;
}

/// The points x_0 … x_N of a method on a function of the class, with the minimiser at the origin.
///
/// Such a function is q‖x‖²/2 + (1 − q)·h with h convex and 1-smooth. Each point is given by its coefficients
/// in the basis (x_0, u_0, …, u_N), where u_i = ∇h(x_i). Unlike the gradients of f, these keep a point small
/// that strong convexity has made small.
template <class T>
std::vector<std::vector<T>> symbolicRun(const Method& method, const Question& question) {
    if (const StateSpace* const states = stateSpaceOf(method))
        return symbolicPasses<T>(*states, method.scale(), question);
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
