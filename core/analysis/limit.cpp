#include "core/analysis/limit.h"

#include "core/base/wide.h"

#include <algorithm>
#include <span>

namespace stepscope {
namespace {

constexpr std::size_t rungs = 4;
constexpr double agreement = 1e-9;

/// One coefficient at n = 2^(top − 3·stride), …, 2^top, and just beside the top.
struct Ladder {
    std::array<Wide, rungs> values;
    std::array<Wide, 3> neighbours;

    [[nodiscard]] bool finite() const {
        const auto isFinite = [](const Wide& value) { return std::abs(math::value(value)) < 1e250; };
        return std::ranges::all_of(values, isFinite) && std::ranges::all_of(neighbours, isFinite);
    }
};

double size(const Wide& value) {
    return std::abs(math::value(value));
}

/// Aitken's extrapolation, which is exact for c + d·n^−p on a geometric ladder.
std::optional<Wide> extrapolate(const Wide& a, const Wide& b, const Wide& c) {
    if (size(c - b) <= 1e-25 * (1 + size(c)))
        return c;
    if (!(size(c - b) < 0.999 * size(b - a)))
        return std::nullopt;
    return c - (c - b) * (c - b) / ((c - b) - (b - a));
}

std::pair<Tendency, double> tendencyOf(const Ladder& ladder) {
    const auto& [a, b, c, d] = ladder.values;
    const double tolerance = agreement * (1 + size(d));
    const auto earlier = extrapolate(a, b, c);
    const auto later = extrapolate(b, c, d);
    const bool steady = std::ranges::all_of(ladder.neighbours, [&](const Wide& value) {
        return size(value - ladder.values.back()) <= tolerance;
    });
    if (steady && later && (size(d - c) <= tolerance || (earlier && size(*later - *earlier) <= tolerance))) {
        // What is left of a term that dies away is not a coefficient.
        const bool vanishes = size(*later) < 1e-3 * size(d - c) || size(*later) < 1e-30;
        return {Tendency::Settles, vanishes ? 0 : math::value(*later)};
    }
    const bool grows =
        size(a) < size(b) && size(b) < size(c) && size(c) < size(d) && size(d - c) >= 0.999 * size(c - b);
    return {grows ? Tendency::Grows : Tendency::Wanders, notANumber};
}

using Ladders = std::array<Ladder, mostSteps + 1>;

/// Takes the coefficients from the first set of ladders that is finite. Returns whether this one was.
bool settle(const Ladders& ladders, Tendency& tendency, std::span<double> limits) {
    if (!std::ranges::all_of(ladders, &Ladder::finite))
        return false;
    tendency = Tendency::Settles;
    for (std::size_t j = 0; j < limits.size(); ++j) {
        const auto [found, value] = tendencyOf(ladders[j]);
        if (found != Tendency::Settles && tendency != Tendency::Grows)
            tendency = found;
        limits[j] = value;
    }
    return true;
}

} // namespace

Characteristic characteristicAt(const Method& method, std::size_t n) {
    const Row row = method.row(n);
    Characteristic result{.steps = row.steps};
    std::ranges::copy(row.alpha, result.rho.begin());
    result.rho[row.steps] = 1;
    for (std::size_t j = 0; j <= row.steps; ++j)
        result.sigma[j] = row.gamma(j);
    return result;
}

std::string Limit::whyNot() const {
    return alpha == Tendency::Grows || gamma == Tendency::Grows ? "the coefficients grow without bound"
                                                                : "the coefficients do not settle";
}

Limit limitOf(const Method& method) {
    Limit limit{Tendency::Grows, Tendency::Grows, {.steps = method.steps()}};
    bool alphaKnown = false;
    bool gammaKnown = false;
    // Exponential steps overflow long before 2⁷², so come down until the rows are finite.
    for (const int top : {72, 48, 32, 24, 16, 13, 12, 11, 10, 9, 8, 6, 4}) {
        Ladders alpha{};
        Ladders gamma{};
        for (std::size_t i = 0; i < rungs + 3; ++i) {
            const int stride = top >= 24 ? 4 : 1;
            // n − 1 and n − 2 catch a schedule that peaks just before powers of two.
            const Wide n = i < rungs ? Wide(std::ldexp(1.0, top - (stride * static_cast<int>(rungs - 1 - i))))
                                     : Wide(std::ldexp(1.0, top)) + std::array{-2.0, -1.0, 1.0}[i - rungs];
            const RowOf<Wide> row = method.rowAt(n);
            for (std::size_t j = 0; j <= row.steps; ++j) {
                (i < rungs ? alpha[j].values[i] : alpha[j].neighbours[i - rungs]) =
                    j < row.steps ? row.alpha[j] : Wide(1.0);
                (i < rungs ? gamma[j].values[i] : gamma[j].neighbours[i - rungs]) =
                    row.beta[j] == 0.0 ? Wide(0.0) : row.gamma(j);
            }
        }
        alphaKnown = alphaKnown || settle(alpha, limit.alpha, limit.characteristic.rho);
        gammaKnown = gammaKnown || settle(gamma, limit.gamma, limit.characteristic.sigma);
        if (alphaKnown && gammaKnown)
            break;
    }
    return limit;
}

} // namespace stepscope
