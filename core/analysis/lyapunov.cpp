#include "core/analysis/lyapunov.h"

#include "core/base/wide.h"

#include <algorithm>
#include <span>

namespace stepscope {
namespace {

/// Condition 4 is an equality for NAG-c at its largest step, and a and r arrive rounded.
constexpr double rounding = 1e-12;
constexpr std::uint64_t farthest = std::uint64_t{1} << 36U;

template <class T>
LyapunovTerms termsOf(const std::array<RowOf<T>, 3>& rows, double r, double scale, double smoothness,
                      double n) {
    const auto lag = [&](std::size_t i) { return T(n) + static_cast<double>(i + 1) + r; };
    const auto d = [&](std::size_t i) { return T(-lag(i) * rows[i].gamma(0)); };
    // All in units of a: D_n, A_{n+1}, A_{n+2} and B_{n+1} − B_n.
    const T gradientTerm = d(0);
    const T pull = lag(0) * rows[0].gamma(1) - d(1);
    const T nextPull = lag(1) * rows[1].gamma(1) - d(2);
    const T rise = nextPull * (n + 1) - pull * n;
    const double a = math::value(pull);
    const double size = std::abs(a) + std::abs(math::value(nextPull)) + 1e-300;

    // Condition 4, times L, is  quadratic·(La)² + linear·La − r/2 ≤ 0.
    const double quadratic = n == 0 ? 0 : math::value(gradientTerm * gradientTerm) / (2 * n);
    const double linear = math::value(pull * 0.5 - gradientTerm);
    const double reach = scale * smoothness;
    const double fourth = (r / 2 - linear * reach - quadratic * reach * reach) /
                          (r / 2 + std::abs(linear) * reach + quadratic * reach * reach);
    LyapunovTerms terms{scale * n * a,
                        scale * math::value(gradientTerm),
                        {n == 0 ? 0 : 2 * a / size, math::value(rise) / size,
                         math::value(pull * r - rise) / (r * size), fourth}};
    terms.weightGrowth = scale * math::value(nextPull - pull);
    if (std::ranges::all_of(std::span(terms.margins).first(3),
                            [](double margin) { return margin >= -rounding; })) {
        const double root = std::sqrt(linear * linear + 2 * quadratic * r);
        terms.largestReach = linear >= 0 ? r / (linear + root) : (root - linear) / (2 * quadratic);
    }
    return terms;
}

template <class T>
LyapunovTerms termsAt(const Method& method, double r, double smoothness, double n) {
    return termsOf<T>({method.rowAt(T(n)), method.rowAt(T(n + 1)), method.rowAt(T(n + 2))}, r, method.scale(),
                      smoothness, n);
}

std::optional<int> failedCondition(const LyapunovTerms& terms) {
    const auto* const failed =
        std::ranges::find_if(terms.margins, [](double margin) { return !(margin >= -rounding); });
    return failed == terms.margins.end()
               ? std::nullopt
               : std::optional(static_cast<int>(failed - terms.margins.begin()) + 1);
}

} // namespace

std::optional<double> lyapunovFriction(const Method& method) {
    if (method.steps() != 2 || method.implicit())
        return std::nullopt;
    const double r = rounded(math::value(1.0 / method.rowAt(Wide(1.0)).alpha[0] - 2.0), 15);
    if (!(r > 0 && r < infinity) || std::abs(method.row(0).beta[0]) > rounding)
        return std::nullopt;
    for (const std::size_t step : spreadIntegers(0, 100'000, 60)) {
        const Row row = method.row(step);
        const auto n = static_cast<double>(step);
        if (!(std::abs(row.alpha[0] - n / (n + 1 + r)) <= rounding &&
              std::abs(1 + row.alpha[0] + row.alpha[1]) <= rounding))
            return std::nullopt;
    }
    return r;
}

LyapunovTerms lyapunovTerms(const Method& method, double r, double smoothness, double n) {
    return termsAt<Wide>(method, r, smoothness, n);
}

LyapunovTerms quickLyapunovTerms(const Method& method, double r, double smoothness, double n) {
    return termsAt<double>(method, r, smoothness, n);
}

std::optional<Certificate> certify(const Method& method, double smoothness) {
    const auto r = lyapunovFriction(method);
    if (!r)
        return std::nullopt;
    Certificate certificate{.r = *r, .largestReach = infinity};
    const auto at = [&](double n) { return lyapunovTerms(method, *r, smoothness, n); };
    // Every n up to 64, then a ladder, with a bisection to find the first failure between two rungs.
    double passed = -1;
    for (std::uint64_t rung = 0; rung <= farthest; rung += rung < 64 ? 1 : (rung + 1) / 2) {
        const auto n = static_cast<double>(rung);
        const LyapunovTerms terms = at(n);
        certificate.largestReach = std::min(certificate.largestReach, terms.largestReach);
        if (!certificate.holds())
            continue;
        if (!failedCondition(terms)) {
            passed = n;
            continue;
        }
        certificate.failedAt = n;
        while (certificate.failedAt - passed > 1) {
            const double middle = std::floor((passed + certificate.failedAt) / 2);
            (failedCondition(at(middle)) ? certificate.failedAt : passed) = middle;
        }
        certificate.failedCondition = failedCondition(at(certificate.failedAt));
    }
    // Where the limit leaves no room, the farthest row still shows a sliver of order 1/√n.
    if (certificate.largestReach < 1e-4)
        certificate.largestReach = 0;
    certificate.rateConstant = *r * *r / at(static_cast<double>(farthest)).weightGrowth;
    return certificate;
}

} // namespace stepscope
