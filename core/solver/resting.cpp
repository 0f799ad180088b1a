// At a minimiser x* of f + r, the gradient c of f need not be 0: the subgradient of r is −c. So the method is
// run with every gradient equal to c, and with prox(v, t) = v + tc. A linear method stays put for all x* and
// c if it does for x* = 1 with c = 0, and for x* = 0 with c = 1. These are the two components of the run.
// Without a term, c is 0 in both. For a method that is not linear, they are just one example.
#include "core/solver/resting.h"

#include "core/base/task.h"
#include "core/solver/driver.h"

#include <algorithm>

namespace stepscope {

std::optional<std::size_t> iterationLeavingMinimiser(const Method& method, std::size_t iterations,
                                                     bool underTerm, const Task& task) {
    // A pass of many statements has a few hundred roundings.
    static constexpr double rounding = 1e-13;
    const Vector minimiser{1, 0};
    std::size_t n = 0;
    double longestMove = 0;
    bool left = false;
    // A rule that divides by the gradient gives NaN here, which says nothing against it.
    const auto check = [&](std::span<const double> point) {
        const double roundings = underTerm ? 1 : static_cast<double>(n);
        left = left || std::abs(point[0] - 1) > rounding * roundings ||
               std::abs(point[1]) > rounding * longestMove;
    };
    const Prox prox = [&](std::span<double> v, double t) {
        v[1] += t;
        longestMove = std::max(longestMove, std::abs(t));
        check(v);
        // Momentum would pile up the roundings.
        std::ranges::copy(minimiser, v.begin());
    };
    const auto plane = [underTerm](Evaluation& at) {
        at.value = underTerm ? at.point[1] : 0;
        at.gradient[0] = 0;
        at.gradient[1] = underTerm ? 1 : 0;
    };
    const auto evaluate = [&](Evaluation& at) {
        check(at.point);
        plane(at);
    };
    const auto flat = [](std::span<const double>) {
        return [](std::span<const double>, std::span<double> out) { std::ranges::fill(out, 0.0); };
    };
    FunctionOracle tilted(evaluate, underTerm ? prox : Prox(), Calculus(plane, flat, task));
    Driver driver(method, tilted, {.start = minimiser, .asAnalysed = true});
    for (; n <= iterations; ++n) {
        task.throwIfCancelled();
        driver.ask();
        if (left)
            return n;
        driver.advance();
    }
    return std::nullopt;
}

} // namespace stepscope
