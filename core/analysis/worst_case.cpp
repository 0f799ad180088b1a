#include "core/analysis/worst_case.h"

#include "core/base/parallel.h"
#include "core/base/task.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace stepscope {
namespace {

constexpr std::size_t lanes = 64;
using Lanes = std::array<double, lanes>;

/// Runs the method on f = λx²/2 from x = 1, for many λ = L sin²θ at once. Even steps in θ match how the
/// peaks of p_N crowd towards both ends.
class TestEquations {
public:
    TestEquations(const Method& method, double smoothness, std::size_t iterations, const Task& task)
        : method_(method), smoothness_(smoothness), task_(task) {
        // Rows cost more than they do to apply, so keep them unless there are very many.
        for (std::size_t n = 0; n < std::min<std::size_t>(iterations, 200'000); ++n)
            rows_.push_back(method.row(n));
    }

    /// λ p_N²/2 for each N in `stops` and each of up to `lanes` angles, a row for each N.
    [[nodiscard]] std::vector<Lanes> gaps(std::span<const double> angles,
                                          std::span<const std::size_t> stops) const {
        Lanes lambda{};
        for (std::size_t i = 0; i < angles.size(); ++i)
            lambda[i] = smoothness_ * std::pow(std::sin(angles[i]), 2);
        const std::size_t steps = method_.steps();
        std::array<Lanes, mostSteps> history;
        for (Lanes& values : history)
            values.fill(1);
        std::vector<Lanes> result;
        std::size_t n = 0;
        for (const std::size_t stop : stops) {
            for (; n < stop; ++n) {
                task_.throwIfCancelled();
                history[n % steps] = next(n < rows_.size() ? rows_[n] : method_.row(n), history, n, lambda);
            }
            Lanes& gap = result.emplace_back(history[(n + steps - 1) % steps]);
            for (std::size_t i = 0; i < lanes; ++i)
                gap[i] = std::isfinite(gap[i]) ? lambda[i] * gap[i] * gap[i] / 2 : infinity;
        }
        return result;
    }

private:
    [[nodiscard]] Lanes next(const Row& row, const std::array<Lanes, mostSteps>& history, std::size_t n,
                             const Lanes& lambda) const {
        Lanes sum{};
        for (std::size_t j = 0; j < row.steps; ++j) {
            const Lanes& x = history[(n + j) % row.steps];
            const double alpha = row.alpha[j];
            const double gamma = method_.scale() * row.gamma(j);
            for (std::size_t i = 0; i < lanes; ++i)
                sum[i] -= (alpha + gamma * lambda[i]) * x[i];
        }
        if (const double gamma = method_.scale() * row.gamma(row.steps); gamma != 0)
            for (std::size_t i = 0; i < lanes; ++i)
                sum[i] /= 1 + gamma * lambda[i];
        // Subnormal numbers are slow, and too small to matter.
        if (n % 32 < row.steps)
            for (double& value : sum)
                value = std::abs(value) < 1e-200 ? 0 : value;
        return sum;
    }

    const Method& method_;
    double smoothness_;
    const Task& task_;
    std::vector<Row> rows_;
};

/// Eight points to a peak near the ends. For large N it thins out between them, where the peaks' heights vary
/// slowly.
Vector angleGrid(std::size_t iterations) {
    static constexpr double quarter = std::numbers::pi / 4;
    const double finest = quarter / (4 * static_cast<double>(iterations) + 32);
    const double thinning = iterations <= 20'000 ? 1.0 / 1024 : 1.0 / 64;
    Vector angles{0};
    while (angles.back() + finest < quarter)
        angles.push_back(std::min(angles.back() + std::max(finest, angles.back() * thinning), quarter));
    for (std::size_t i = angles.size(); i-- > 0;)
        angles.push_back(2 * quarter - angles[i]);
    return angles;
}

/// Zooms in on the highest few peaks, side by side.
double refine(const TestEquations& equations, const Vector& angles, const Vector& gaps,
              std::size_t iterations) {
    static constexpr std::size_t peaks = 4;
    static constexpr std::size_t points = lanes / peaks;
    std::vector<std::size_t> tops;
    for (std::size_t i = 1; i < gaps.size(); ++i)
        if (gaps[i] >= gaps[i - 1] && (i + 1 == gaps.size() || gaps[i] >= gaps[i + 1]))
            tops.push_back(i);
    // A parabola through the neighbours ranks the peaks far better than the samples do.
    const auto height = [&gaps](std::size_t i) {
        const double bend = i + 1 < gaps.size() ? 2 * gaps[i] - gaps[i - 1] - gaps[i + 1] : 0;
        return bend > 0 ? gaps[i] + (gaps[i + 1] - gaps[i - 1]) / (8 * bend) * (gaps[i + 1] - gaps[i - 1])
                        : gaps[i];
    };
    double worst = std::ranges::max(gaps);
    if (worst > 1e300)
        return worst;
    const auto kept = std::min(peaks, tops.size());
    std::ranges::partial_sort(tops, tops.begin() + static_cast<std::ptrdiff_t>(kept), std::greater(), height);
    std::vector<Interval> brackets;
    for (std::size_t i = 0; i < kept; ++i)
        brackets.push_back({angles[tops[i] - 1], angles[std::min(tops[i] + 1, angles.size() - 1)]});

    for (int zoom = 0; zoom < 7; ++zoom) {
        Vector probes;
        for (const Interval& bracket : brackets)
            std::ranges::copy(bracket.samples(points), std::back_inserter(probes));
        const Lanes found = equations.gaps(probes, {&iterations, 1}).front();
        for (std::size_t peak = 0; peak < brackets.size(); ++peak) {
            const auto own = std::span(found).subspan(peak * points, points);
            const auto best = static_cast<std::size_t>(std::ranges::max_element(own) - own.begin());
            worst = std::max(worst, own[best]);
            brackets[peak] = {probes[(peak * points) + std::max<std::size_t>(best, 1) - 1],
                              probes[(peak * points) + std::min(best + 1, points - 1)]};
        }
    }
    return worst;
}

} // namespace

Vector worstCases(const Method& method, double smoothness, const std::vector<std::size_t>& iterations,
                  const Task& task) {
    const TestEquations equations(method, smoothness, iterations.back(), task);
    const Vector angles = angleGrid(iterations.back());
    std::vector<Vector> gaps(iterations.size(), Vector(angles.size()));
    parallelFor((angles.size() + lanes - 1) / lanes, [&](std::size_t block) {
        const auto own =
            std::span(angles).subspan(block * lanes, std::min(lanes, angles.size() - (block * lanes)));
        const auto found = equations.gaps(own, iterations);
        for (std::size_t stop = 0; stop < iterations.size(); ++stop)
            std::copy_n(found[stop].begin(), own.size(), &gaps[stop][block * lanes]);
    });
    Vector worst(iterations.size());
    parallelFor(worst.size(), [&](std::size_t stop) {
        worst[stop] = refine(equations, angles, gaps[stop], iterations[stop]);
    });
    return worst;
}

double worstCaseFloor(double smoothness, std::size_t iterations) {
    return smoothness / (2 * std::pow(2 * static_cast<double>(iterations) + 1, 2));
}

} // namespace stepscope
