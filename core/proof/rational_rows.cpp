// Finds the polynomials of rational_rows.h by fitting them to exact values, so no formula has to be
// simplified.
//
// The formulas of the three coefficients are worked out in exact fractions at several values of t. An
// arbitrary weighted sum c of the three has their common denominator Q. So for the degrees d = 1, 2, … the
// linear equations c(t_i)·Q(t_i) = P(t_i) are solved for P and Q on 2d + 1 values. The three numerators then
// follow by interpolation. A fit is accepted if it is exact at further values of t too.
//
// Anything in the formulas that is no function of t, such as √n, gets a different arbitrary value each time.
// So a fit is found only if all such things cancel.

#include "core/proof/rational_rows.h"

#include "core/asymptotics/late_rows.h"
#include "core/method/capabilities.h"

#include <algorithm>
#include <span>

namespace stepscope::proof {
namespace {

using asymptotics::LateValue;

constexpr std::size_t highestDegree = 6;
/// The step is a double, so it is replaced by a simple fraction that is this near.
constexpr double stepRounding = 1e-15;

/// b, γ₀ and γ₁.
using RowFormulas = std::array<LateValue, 3>;

struct RowSample {
    Rational t;
    std::array<Rational, 3> coefficients;

    [[nodiscard]] Rational mixture() const {
        return coefficients[0] + coefficients[1] * Rational(59, 101) + coefficients[2] * Rational(127, 103);
    }
};

/// What t stands for: 1/n, or 1 − θ_(n+j)/θ_(n+j+1) with j = `shift`. A proof for large n holds for any j.
struct Variable {
    RowVariable kind = RowVariable::Index;
    long shift = 0;

    [[nodiscard]] std::optional<Rational> valueOf(const LateValue::Symbol& symbol, const Rational& t) const {
        using Kind = LateValue::Symbol::Kind;
        if (kind == RowVariable::Index)
            return symbol.kind == Kind::Index ? std::optional<Rational>(1 / t) : std::nullopt;
        if (symbol.kind != Kind::Theta || symbol.tag < shift || symbol.tag > shift + 1)
            return std::nullopt;
        // From θ₊² − θ₊ = θ² and θ = (1 − t)·θ₊, it follows that θ₊ = 1/(t(2 − t)).
        return (symbol.tag == shift ? Rational(1 - t) : Rational(1)) / (t * (2 - t));
    }
};

RowSample sampleAt(const RowFormulas& row, const Variable& variable, const mpz_class& n, std::uint64_t seed) {
    const Rational t(1, n);
    LateValue::Sample sample([&](const LateValue::Symbol& symbol) { return variable.valueOf(symbol, t); },
                             seed);
    return {t, {sample.of(row[0]), sample.of(row[1]), sample.of(row[2])}};
}

/// Solves a square linear system. Each equation lists its coefficients and then its right side. Nothing if
/// the system is singular.
std::optional<Rationals> solutionOf(std::vector<Rationals> rows) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const auto pivot = std::find_if(rows.begin() + static_cast<std::ptrdiff_t>(k), rows.end(),
                                        [k](const Rationals& row) { return row[k] != 0; });
        if (pivot == rows.end())
            return std::nullopt;
        std::swap(rows[k], *pivot);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const Rational factor = rows[i][k] / rows[k][k];
            for (std::size_t j = k; i != k && j <= rows.size(); ++j)
                rows[i][j] -= factor * rows[k][j];
        }
    }
    Rationals solution;
    for (std::size_t k = 0; k < rows.size(); ++k)
        solution.emplace_back(rows[k].back() / rows[k][k]);
    return solution;
}

Rationals powersOf(const Rational& t, std::size_t degree) {
    Rationals powers{1};
    while (powers.size() <= degree)
        powers.emplace_back(powers.back() * t);
    return powers;
}

/// The numerators of b, γ₀ and γ₁, and then Q.
using RowFit = std::array<ExactPolynomial, 4>;

std::optional<RowFit> fitOf(const std::vector<RowSample>& samples, std::size_t degree) {
    std::vector<Rationals> equations;
    for (const RowSample& sample : std::span(samples).first((2 * degree) + 1)) {
        Rationals& equation = equations.emplace_back(powersOf(sample.t, degree));
        for (std::size_t k = 1; k <= degree; ++k)
            equation.emplace_back(-sample.mixture() * equation[k]);
        equation.push_back(sample.mixture());
    }
    auto solution = solutionOf(equations);
    if (!solution)
        return std::nullopt;
    (*solution)[degree] = 1;
    RowFit fit;
    fit[3] = ExactPolynomial({solution->begin() + static_cast<std::ptrdiff_t>(degree), solution->end()});
    for (std::size_t which = 0; which < 3; ++which) {
        equations.clear();
        for (const RowSample& sample : std::span(samples).first(degree + 1))
            equations.emplace_back(powersOf(sample.t, degree))
                .emplace_back(sample.coefficients[which] * fit[3].at(sample.t));
        fit[which] = ExactPolynomial(solutionOf(equations).value_or(Rationals()));
    }
    return fit;
}

bool matches(const RowFit& fit, const RowSample& sample) {
    for (std::size_t which = 0; which < 3; ++which)
        if (fit[which].at(sample.t) != sample.coefficients[which] * fit[3].at(sample.t))
            return false;
    return true;
}

std::optional<RowFit> fitIn(const RowFormulas& row, const Variable& variable, const Task& task) {
    // The fit is tested at these n, which are far from those that it was made for.
    const mpz_class far("1000000000039");
    const mpz_class farther = far * far * far * far * far;
    const std::array tests{sampleAt(row, variable, far, 0), sampleAt(row, variable, farther, 1)};
    if (tests[0].coefficients != sampleAt(row, variable, far, 2).coefficients)
        return std::nullopt;
    std::vector<RowSample> samples;
    for (std::size_t degree = 1; degree <= highestDegree; ++degree) {
        task.throwIfCancelled();
        while (samples.size() <= 2 * degree)
            samples.push_back(
                sampleAt(row, variable, static_cast<unsigned long>(10'007 + (30 * samples.size())), 3));
        if (auto fit = fitOf(samples, degree); fit && matches(*fit, tests[0]) && matches(*fit, tests[1]))
            return fit;
    }
    return std::nullopt;
}

} // namespace

std::optional<RationalRows> rationalRowsOf(const Method& method, const Task& task) {
    if (method.steps() != 2 || method.implicit() || restartPeriodOf(method) > 0)
        return std::nullopt;
    const auto late = asymptotics::lateRowsOf(method, task);
    if (!late || late->rows.size() != 1 || late->limits.front().alpha[0] != 1)
        return std::nullopt;
    const RowOf<LateValue>& row = late->rows.front();
    std::vector<Variable> variables{{RowVariable::Index}};
    for (const long shift : {0, -1, 1, -2, 2})
        variables.push_back({RowVariable::Theta, shift});
    try {
        for (const Variable& variable : variables) {
            const auto fit = fitIn({row.alpha[0], row.beta[0], row.beta[1]}, variable, task);
            if (!fit)
                continue;
            const auto& [momentum, older, newer, divisor] = *fit;
            if (momentum.coefficient(0) != 1 || newer.coefficient(0) == 0)
                return std::nullopt;
            const Rational step = newer.coefficient(0) * method.scale();
            const Rational scale = simplestNear(step, abs(step) * stepRounding) / newer.coefficient(0);
            return RationalRows{variable.kind, momentum, scale * older, scale * newer, divisor};
        }
    } catch (const asymptotics::Unsettled&) {
        // A formula divides by 0 at one of the values of t.
        return std::nullopt;
    }
    return std::nullopt;
}

} // namespace stepscope::proof
