#pragma once

#include "core/method/capabilities.h"

namespace stepscope {

/// As `symbolicRun`, by a linear rule's passes. The last point is the one that is measured.
template <class T>
std::vector<std::vector<T>> symbolicPasses(const StateSpace& states, double scale, std::size_t iterations,
                                           double convexity) {
    const std::size_t width = iterations + 2;
    const T q(convexity);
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
    for (std::size_t n = 0; n < iterations; ++n) {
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
    points.push_back(states.output ? vectors[*states.output]
                                   : sumOf([&](std::size_t j) { return states.pass(iterations).c(j); }));
    return points;
}

/// The points x_0 … x_N of a linear method on a 1-smooth function with strong convexity q, whose
/// minimiser is 0.
///
/// Such a function is q‖x‖²/2 + (1 − q)·h with h convex and 1-smooth. Each point is given by its coefficients
/// in the basis (x_0, u_0, …, u_N), where u_i = ∇h(x_i). Unlike the gradients of f, these keep a point small
/// that strong convexity has made small.
template <class T>
std::vector<std::vector<T>> symbolicRun(const Method& method, std::size_t iterations, double convexity) {
    if (const auto& states = capabilitiesOf(method).linear->states)
        return symbolicPasses<T>(*states, method.scale(), iterations, convexity);
    const std::size_t steps = method.steps();
    const T q(convexity);
    std::vector points(iterations + 1, std::vector<T>(iterations + 2, T(0.0)));
    points[0][0] = T(1.0);
    for (std::size_t n = 0; n < iterations; ++n) {
        const Row row = method.row(n);
        const T step = T(method.scale()) * row.step;
        std::vector<T>& next = points[n + 1] = points[n];
        for (std::size_t j = 0; j < steps; ++j) {
            const std::size_t source = std::max(n + j + 1, steps) - steps;
            const T gamma = step * row.beta[j];
            for (std::size_t k = 0; k <= n + 1; ++k)
                next[k] -= (points[source][k] - points[n][k]) * row.alpha[j] + gamma * q * points[source][k];
            next[source + 1] -= gamma * (1.0 - q);
        }
        // The new point's own gradient is q·x + (1 − q)·u, so the row is solved for x.
        if (const T gamma = step * row.beta[steps]; method.implicit()) {
            next[n + 2] -= gamma * (1.0 - q);
            for (T& coefficient : next)
                coefficient /= 1.0 + gamma * q;
        }
    }
    return points;
}

} // namespace stepscope
