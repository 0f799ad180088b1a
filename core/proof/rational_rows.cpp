// The rows are known to about 55 digits at any n. A mixture c of their three coefficients has their common
// divisor Q. So for d = 1, 2, … the equations c(t_i)·Q(t_i) = P(t_i) are solved on 2d + 1 rows, until P/Q
// fits further rows too. Each numerator then follows by interpolation.
#include "core/proof/rational_rows.h"

#include "core/base/wide.h"
#include "core/method/theta.h"

#include <algorithm>
#include <span>

namespace stepscope::proof {
namespace {

constexpr std::size_t highestDegree = 6;
/// A fit of the right degree is this good, although solving for it costs digits.
constexpr double exactFit = 1e-32;
/// The method's constants are doubles, so a coefficient is replaced by a simple fraction that is this near.
constexpr double constantRounding = 1e-15;
/// The rounded polynomials must match every row that is tried to this share.
constexpr double roundedFit = 1e-13;

Rational exactOf(const Wide& value) {
    return Rational(value.x[0]) + value.x[1] + value.x[2] + value.x[3];
}

struct RowSample {
    Rational t;
    std::array<Rational, 3> coefficients; ///< b, γ₀ and γ₁.

    [[nodiscard]] Rational mixture() const {
        return coefficients[0] + coefficients[1] * 0.5772156649 + coefficients[2] * 1.2020569032;
    }
};

std::optional<RowSample> sampleAt(const Method& method, RowVariable variable, double n) {
    const RowOf<Wide> row = method.rowAt(Wide(n));
    const std::array<Wide, 3> values{row.alpha[0], row.gamma(0) * method.scale(),
                                     row.gamma(1) * method.scale()};
    if (!std::ranges::all_of(values,
                             [](const Wide& value) { return std::isfinite(value.x[0] + value.x[3]); }))
        return std::nullopt;
    const Wide now = variable == RowVariable::Theta ? theta(Wide(n)) : Wide();
    return RowSample{variable == RowVariable::Theta ? exactOf(1.0 - now / nextTheta(now))
                                                    : Rational(1 / Rational(n)),
                     {exactOf(values[0]), exactOf(values[1]), exactOf(values[2])}};
}

/// Solves equations that each end with their right side. Nothing if they are singular.
std::optional<Rationals> solutionOf(std::vector<Rationals> equations) {
    // Four times the digits of the rows, so that the elimination adds no error of its own.
    static constexpr mp_bitcnt_t bits = 800;
    std::vector<std::vector<mpf_class>> rows(equations.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
        for (const Rational& value : equations[i])
            rows[i].emplace_back(value, bits);
    for (std::size_t k = 0; k < rows.size(); ++k) {
        std::swap(rows[k], *std::max_element(rows.begin() + static_cast<std::ptrdiff_t>(k), rows.end(),
                                             [k](const auto& first, const auto& second) {
                                                 return abs(first[k]) < abs(second[k]);
                                             }));
        if (rows[k][k] == 0)
            return std::nullopt;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const mpf_class factor(rows[i][k] / rows[k][k], bits);
            for (std::size_t j = k; i != k && j <= rows.size(); ++j)
                rows[i][j] -= factor * rows[k][j];
        }
    }
    Rationals solution;
    for (std::size_t k = 0; k < rows.size(); ++k)
        solution.emplace_back(mpf_class(rows[k].back() / rows[k][k], bits));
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

/// The momentum is compared by how far it is below 1, since that decides the rate.
bool matches(const RowFit& fit, const RowSample& sample, double tolerance) {
    const Rational divisor = fit[3].at(sample.t);
    const Rational pull = abs(sample.coefficients[1]) + abs(sample.coefficients[2]);
    for (std::size_t which = 0; which < 3; ++which)
        if (abs(fit[which].at(sample.t) - sample.coefficients[which] * divisor) >
            tolerance * abs(divisor) * (which == 0 ? Rational(10 * sample.t) : pull))
            return false;
    return true;
}

ExactPolynomial simplified(const ExactPolynomial& polynomial) {
    Rational largest;
    for (const Rational& value : polynomial.coefficients())
        largest = std::max(largest, Rational(abs(value)));
    Rationals coefficients;
    for (const Rational& value : polynomial.coefficients())
        coefficients.push_back(
            simplestNear(value, constantRounding * (abs(value) + constantRounding * largest)));
    return ExactPolynomial(std::move(coefficients));
}

std::optional<RationalRows> rowsIn(RowVariable variable, const Method& method, const Task& task) {
    // From here on a rule's rows are worked out in wide numbers.
    static constexpr double firstWideRow = 24;
    std::vector<RowSample> samples;
    double n = std::ceil(std::max(method.course().calmFrom, firstWideRow));
    const auto addSample = [&](double factor) {
        const auto sample = sampleAt(method, variable, n);
        n = std::ceil(n * factor);
        if (sample)
            samples.push_back(*sample);
        return sample.has_value();
    };
    while (samples.size() < (2 * highestDegree) + 4)
        if (!addSample(1.25))
            return std::nullopt;
    for (std::size_t degree = 1; degree <= highestDegree; ++degree) {
        task.throwIfCancelled();
        auto fit = fitOf(samples, degree);
        if (!fit || !std::ranges::all_of(
                        samples, [&](const RowSample& sample) { return matches(*fit, sample, exactFit); }))
            continue;
        std::ranges::transform(*fit, fit->begin(), simplified);
        while (n < 1e13)
            if (!addSample(30.1))
                return std::nullopt;
        if ((*fit)[0].coefficient(0) != 1 || !std::ranges::all_of(samples, [&](const RowSample& sample) {
                return matches(*fit, sample, roundedFit);
            }))
            return std::nullopt;
        return RationalRows{variable, (*fit)[0], (*fit)[1], (*fit)[2], (*fit)[3]};
    }
    return std::nullopt;
}

} // namespace

std::optional<RationalRows> rationalRowsOf(const Method& method, const Task& task) {
    if (method.steps() != 2 || !method.course().smooth() || !(method.course().calmFrom < 1e9))
        return std::nullopt;
    auto rows = rowsIn(RowVariable::Index, method, task);
    return rows ? rows : rowsIn(RowVariable::Theta, method, task);
}

} // namespace stepscope::proof
