// Cycles of constant rows (Goujaud, Dieuleveut and Taylor 2023). Let A(z) = zᵏ + Σ α_j zʲ and Γ(z) = Σ γ_j
// zʲ. For a K-th root of unity ω, the points x_t = Γ(ω)ωᵗ with the gradients g_t = −A(ω)ωᵗ satisfy the
// method. So do several such circles side by side, with weights ν. Put X = Γ(ω), G = −A(ω) and U = (G −
// qX)/(1 − q). Some function of the class has these gradients exactly when, for r = 1 … K − 1,
//
//     Σ ν · Re[Ū (X − U)(1 − ωʳ)] ≥ 0.
#include "core/proof/counterexample.h"

#include "core/method/variations.h"
#include "core/proof/margin.h"
#include "core/solver/driver.h"
#include "core/solver/oracles.h"

#include <algorithm>
#include <complex>
#include <numbers>

namespace stepscope::proof {
namespace {

constexpr std::size_t longestRoundCycle = 300;
constexpr std::size_t longestMixedCycle = 24;
/// The inequalities must hold by more than their rounding, with |X|² + |G|² = 1.
constexpr double leastCycleMargin = 1e-12;

struct Circle {
    double angle = 0;
    std::complex<double> point;
    std::complex<double> gradient;
    double weight = 1;

    Circle(const TailRow& row, std::size_t turns, std::size_t length)
        : angle(2 * std::numbers::pi * static_cast<double>(turns) / static_cast<double>(length)),
          point(row.implicit), gradient(-1) {
        const std::complex<double> root = std::polar(1.0, angle);
        for (std::size_t j = row.alpha.size(); j-- > 0;) {
            point = point * root + row.gamma[j];
            gradient = gradient * root - row.alpha[j];
        }
        const double size = std::sqrt(std::norm(point) + std::norm(gradient));
        point /= size;
        gradient /= size;
    }

    [[nodiscard]] std::complex<double> convexPart(double q) const { return (gradient - q * point) / (1 - q); }
    [[nodiscard]] double slack(double q, std::size_t r) const {
        const std::complex<double> u = convexPart(q);
        return (std::conj(u) * (point - u) * (1.0 - std::polar(1.0, angle * static_cast<double>(r)))).real();
    }
};

Triples triplesOn(const std::vector<Circle>& circles, std::size_t length, double q) {
    Triples triples{.dimension = 2 * circles.size(), .strongConvexity = q};
    for (std::size_t t = 0; t <= length; ++t) {
        double& value = triples.values.emplace_back();
        for (const Circle& circle : circles) {
            // The last triple is the minimiser.
            const auto turn = std::polar(t < length ? std::sqrt(circle.weight) : 0.0,
                                         circle.angle * static_cast<double>(t));
            for (const auto& [list, vector] : {std::pair(&triples.points, circle.point * turn),
                                               {&triples.gradients, circle.gradient * turn}})
                list->insert(list->end(), {vector.real() + 0.0, vector.imag() + 0.0});
            value += std::norm(turn) *
                     ((q * std::norm(circle.point)) + ((1 - q) * std::norm(circle.convexPart(q)))) / 2;
        }
    }
    return triples;
}

/// Runs the rows on the function, and returns the cycle only if they follow it.
std::optional<Counterexample> checkedCycle(const FailureSearch& search, const TailRow& row,
                                           const std::vector<Circle>& circles, std::size_t length) {
    // Rounding errors may grow along a cycle. The run that is offered ends before they show.
    static constexpr double mostDrift = 1e-6;
    static constexpr std::size_t leastRounds = 3;
    Counterexample found{.kind = Counterexample::Kind::Cycle,
                         .cycle = triplesOn(circles, length, search.convexity),
                         .row = row};
    const std::size_t dimension = found.cycle.dimension;
    const auto entryAt = [&](const Vector& list, std::size_t t) {
        return std::span(list).subspan((t % length) * dimension, dimension);
    };
    const Interpolant function(found.cycle);
    History history;
    for (std::size_t age = row.alpha.size() - 1; age > 0; --age) {
        std::ranges::copy(entryAt(found.cycle.points, (age * length) - age),
                          std::back_inserter(history.points));
        std::ranges::copy(entryAt(found.cycle.gradients, (age * length) - age),
                          std::back_inserter(history.gradients));
    }
    const Method method = withHistory(methodWith({row}), history);
    FunctionOracle oracle(
        [&function](Evaluation& at) { at.value = function.evaluate(at.point, at.gradient); }, {},
        calculusOf(function, search.task));
    Driver driver(method, oracle, {.start = entryAt(found.cycle.points, 0)});
    const double gap = found.cycle.values.front();
    for (const std::size_t wanted = std::max<std::size_t>(100, leastRounds * length);
         found.iterations < wanted; ++found.iterations) {
        search.task.throwIfCancelled();
        if (!(std::abs(driver.ask()->value - gap) < mostDrift * gap))
            break;
        driver.advance();
    }
    found.history = std::move(history.points);
    return found.iterations >= leastRounds * length ? std::optional(std::move(found)) : std::nullopt;
}

/// The weights are the solution of a linear program.
std::optional<Counterexample> mixedCycle(const FailureSearch& search, const TailRow& row,
                                         std::size_t length) {
    std::vector<Circle> circles;
    std::vector<Conditions> columns;
    for (std::size_t turns = 1; turns <= length / 2; ++turns) {
        const Circle& circle = circles.emplace_back(row, turns, length);
        Conditions& column = columns.emplace_back(length / 2);
        column[turns - 1] = 1;
        for (std::size_t r = 1; r < length; ++r)
            column.push_back(circle.slack(search.convexity, r));
    }
    const Margin margin = MarginSearch({columns.front().size()}).widest(columns, search.task);
    if (!margin.positive)
        return std::nullopt;
    for (std::size_t i = 0; i < circles.size(); ++i)
        circles[i].weight = std::max(margin.point[i], 0.0);
    return checkedCycle(search, row, circles, length);
}

} // namespace

std::optional<Counterexample> failingCycle(const FailureSearch& search, const TailRow& row, bool everyMix) {
    for (std::size_t length = 2; length <= longestRoundCycle; ++length) {
        const Circle circle(row, 1, length);
        bool exists = true;
        for (std::size_t r = 1; r < length && exists; ++r)
            exists = circle.slack(search.convexity, r) > leastCycleMargin;
        if (auto found = exists ? checkedCycle(search, row, {circle}, length) : std::nullopt)
            return found;
    }
    for (std::size_t length = 4; everyMix && length <= longestMixedCycle; ++length)
        if (auto found = mixedCycle(search, row, length))
            return found;
    return std::nullopt;
}

} // namespace stepscope::proof
