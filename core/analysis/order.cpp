#include "core/analysis/order.h"

#include "core/base/random.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

using Times = std::array<double, mostSteps + 1>;

/// In units of the newest step, with the newest known point at 0.
Times timesOf(const StepInputs<double>& inputs, std::size_t steps) {
    Times times{};
    times[steps] = 1;
    double length = 1;
    for (std::size_t j = steps - 1; j-- > 0;) {
        length /= inputs.ratios[steps - 2 - j];
        times[j] = times[j + 1] - length;
    }
    return times;
}

/// The two sides of the formula applied to tᵖ, and the size of their terms.
struct Balance {
    double left = 0;
    double right = 0;
    double size = 0;

    [[nodiscard]] bool holds() const { return std::abs(left - right) <= 1e-10 * size; }
};

Balance balanceOf(const Row& row, const Times& times, int degree) {
    Balance balance;
    for (std::size_t j = 0; j <= row.steps; ++j) {
        const double left = (j < row.steps ? row.alpha[j] : 1) * std::pow(times[j], degree);
        const double right = degree == 0 ? 0 : row.beta[j] * degree * std::pow(times[j], degree - 1);
        balance.left += left;
        balance.right += right;
        balance.size += std::abs(left) + std::abs(right);
    }
    return balance;
}

int exactDegree(const Method& method, const StepInputs<double>& inputs) {
    const Row row = method.recurrence().row(inputs);
    const Times times = timesOf(inputs, row.steps);
    int degree = 0;
    while (degree <= 2 * static_cast<int>(row.steps) && balanceOf(row, times, degree).holds())
        ++degree;
    return degree - 1;
}

} // namespace

Order orderOf(const Method& method) {
    Order order{std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
    Interval stretches;
    bool stretchable = true;
    Random random(1, 0);
    for (const std::size_t n : spreadIntegers(0, 100'000, 80)) {
        StepInputs<double> inputs = method.inputsAt(static_cast<double>(n), mostSteps);
        // Typed exponential steps overflow long before the last n.
        if (n > 0 && !std::ranges::all_of(inputs.ratios, [](double ratio) { return std::isnormal(ratio); }))
            break;
        order.ownGrid = std::min(order.ownGrid, exactDegree(method, inputs));
        const Balance linear = balanceOf(method.recurrence().row(inputs), timesOf(inputs, method.steps()), 1);
        stretchable = stretchable && std::isnormal(linear.right / linear.left);
        stretches.include(linear.right / linear.left);

        for (double& ratio : inputs.ratios)
            ratio = 0.7 + 0.6 * random.uniform();
        inputs.growth = inputs.w() - 1;
        order.anyGrid = std::min({order.anyGrid, order.ownGrid, exactDegree(method, inputs)});
    }
    if (order.ownGrid == 0 && stretchable && stretches.low > 0 && stretches.width() <= 1e-9 * stretches.low)
        order.stretch = stretches.low;
    return order;
}

} // namespace stepscope
