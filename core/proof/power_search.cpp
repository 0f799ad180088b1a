// Searches for the weights S, λ and η of the proof in power_proof.h, and bisects on the power p.
//
// The conditions of that proof cannot hold with a margin at t = 0, since V hardly changes in a step when n is
// large. So some entries of D are required to vanish like a given power of t, and are divided by it. For
// example, c₀ + c₁t + c₂t² ≥ 0 becomes the equality c₀ = 0 and the condition c₁ + c₂t > 0.
//
// The equalities are solved exactly. margin.h then finds the remaining weights from the conditions at a few
// values of t, and `holds` checks the result for the whole range of t.
#include "core/proof/power_search.h"

#include "core/proof/margin.h"

#include <algorithm>
#include <numbers>

namespace stepscope::proof {
namespace {

constexpr int largestPower = 200; ///< In hundredths.
constexpr std::size_t sampleCount = 12;

/// One condition, which is divided by t^(halfPowers/2). Its coefficients below `firstPower` must be 0.
struct Vanishing {
    const ExactPolynomial* polynomial;
    std::size_t halfPowers;

    [[nodiscard]] std::size_t firstPower() const { return (halfPowers + 1) / 2; }
};

/// The numbers, then S, then D's matrix.
std::vector<Vanishing> listOf(const PowerConditions& conditions, bool fullPower) {
    // The i-th diagonal entry of D vanishes like t^powers[i]. Row i and column i are each divided by the root
    // of that, which keeps a definite matrix definite. At p = 2, the fall of e² in ‖e·x₁‖² alone makes up the
    // factor 1 − pe, so one more power cancels in the first entry.
    const std::array<std::size_t, PowerConditions::order> powers{fullPower ? 2U : 1U, 1, 0, 0, 0};
    std::vector<Vanishing> list;
    for (const ExactPolynomials* const group : {&conditions.weights, &conditions.values, &conditions.matrix})
        for (const ExactPolynomial& polynomial : *group)
            list.push_back({&polynomial, group == &conditions.values ? 2U : 0U});
    for (std::size_t k = 0; k < conditions.square.size(); ++k)
        list.push_back({&conditions.square[k], powers[k / powers.size()] + powers[k % powers.size()]});
    return list;
}

class PowerSearch {
public:
    PowerSearch(const RationalRows& rows, Rational end, const Task& task)
        : rows_(rows), task_(task), end_(std::move(end)) {
        const PowerForms forms(rows);
        Rationals unit(PowerForms::unknowns);
        for (Rational& weight : unit) {
            task.throwIfCancelled();
            weight = 1;
            columns_.push_back({forms.conditionsAt(unit, 0), forms.conditionsAt(unit, 1)});
            weight = 0;
        }
        // Well short of any root of the divisor, so that the conditions are nearly quadratic in t.
        while (!forms.divisor().isPositiveUpTo(4 * end_))
            end_ /= 4;
    }

    std::optional<PowerProof> proofFor(int hundredths) {
        // The conditions are affine in p, so those for any p are a mix of those for p = 0 and p = 1.
        const Rational power = Rational(hundredths) / 100;
        std::vector<Conditions> columns;
        std::vector<Rationals> equations;
        for (std::size_t j = 0; j < columns_.size(); ++j) {
            const auto atZero = listOf(columns_[j][0], hundredths == largestPower);
            const auto atOne = listOf(columns_[j][1], hundredths == largestPower);
            for (std::size_t k = 0, equation = 0; k < atZero.size(); ++k) {
                for (std::size_t d = 0; d < atZero[k].firstPower(); ++d, ++equation) {
                    if (j == 0)
                        equations.emplace_back(columns_.size());
                    equations[equation][j] = (1 - power) * atZero[k].polynomial->coefficient(d) +
                                             power * atOne[k].polynomial->coefficient(d);
                }
            }
            columns.push_back(mixed({sampled(atZero), sampled(atOne)}, {1 - power.get_d(), power.get_d()}));
        }
        const Equalities equalities(std::move(equations), columns.size());
        std::vector<Conditions> free;
        for (std::size_t j = 0; j < equalities.freeCount(); ++j)
            free.push_back(mixed(columns, equalities.direction(j)));
        ConditionShape shape{sampleCount * numberCount()};
        shape.orders.insert(shape.orders.end(), sampleCount, PowerConditions::stateOrder);
        shape.orders.insert(shape.orders.end(), sampleCount, PowerConditions::order);
        const Margin margin = MarginSearch(shape).widest(free, task_);
        if (!margin.positive)
            return std::nullopt;
        PowerProof proof{rows_, power, end_, equalities.solutionFor(margin.point)};
        // A condition may dip below 0 between the samples. Any range next to t = 0 proves the same.
        for (int attempt = 0; attempt < 2; ++attempt, proof.end /= 1000)
            if (holds(proof, task_))
                return proof;
        return std::nullopt;
    }

private:
    [[nodiscard]] std::size_t numberCount() const {
        return columns_[0][0].weights.size() + columns_[0][0].values.size();
    }

    static Conditions mixed(const std::vector<Conditions>& columns, const Vector& weights) {
        Conditions sum(columns.front().size());
        for (std::size_t j = 0; j < columns.size(); ++j)
            for (std::size_t i = 0; weights[j] != 0 && i < sum.size(); ++i)
                sum[i] += weights[j] * columns[j][i];
        return sum;
    }

    /// The numbers at each sample of t, then S at each, then D's matrix at each. The powers of t that the
    /// equalities cancel are left out.
    [[nodiscard]] Conditions sampled(const std::vector<Vanishing>& list) const {
        const std::array<std::size_t, 4> edges{0, numberCount(), numberCount() + columns_[0][0].matrix.size(),
                                               list.size()};
        Conditions values(sampleCount * list.size());
        for (std::size_t group = 0; group < 3; ++group) {
            const std::size_t width = edges[group + 1] - edges[group];
            for (std::size_t k = 0; k < width; ++k) {
                const Vanishing& condition = list[edges[group] + k];
                Vector coefficients;
                for (std::size_t d = condition.polynomial->coefficients().size();
                     d-- > condition.firstPower();)
                    coefficients.push_back(condition.polynomial->coefficients()[d].get_d());
                for (std::size_t i = 0; i < sampleCount && !coefficients.empty(); ++i) {
                    const double t =
                        end_.get_d() *
                        std::pow(std::sin(std::numbers::pi / 2 * static_cast<double>(i) / (sampleCount - 1)),
                                 2);
                    double value = 0;
                    for (const double coefficient : coefficients)
                        value = (value * t) + coefficient;
                    values[(sampleCount * edges[group]) + (i * width) + k] =
                        condition.halfPowers % 2 == 1 ? value * std::sqrt(t) : value;
                }
            }
        }
        return values;
    }

    const RationalRows& rows_;
    const Task& task_;
    Rational end_;
    std::vector<std::array<PowerConditions, 2>> columns_; ///< For each unit vector, at p = 0 and p = 1.
};

} // namespace

std::optional<PowerProof> findPower(const RationalRows& rows, bool largest, const Task& task) {
    static constexpr int leastPower = 10;
    PowerSearch search(rows, {1, 100}, task);
    std::optional<PowerProof> best;
    const auto passes = [&](int hundredths) {
        const auto found = search.proofFor(hundredths);
        best = found ? found : best;
        return found.has_value();
    };
    if (passes(leastPower) && largest && !passes(largestPower) && !passes(largestPower - 1)) {
        for (int low = leastPower, high = largestPower - 1; high > low + 1;) {
            const int middle = (low + high) / 2;
            (passes(middle) ? low : high) = middle;
        }
    }
    return best;
}

std::optional<PowerProof> powerProofUpTo(const RationalRows& rows, int hundredths, const Rational& end,
                                         const Task& task) {
    auto found = PowerSearch(rows, end, task).proofFor(hundredths);
    return found && found->end == end ? found : std::nullopt;
}

} // namespace stepscope::proof
