#include "core/guarantee/sizes.h"

#include "core/base/invariant.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stepscope {

bool Sizes::inRange() const {
    static constexpr double largest = 1e240;
    return value < largest && std::ranges::all_of(heights, [](double height) { return height < largest; });
}

Sizes sizesOnQuadratics(const std::function<Vector(double)>& pointsAt, const WorstCaseSpec& spec) {
    // Keeps a size from being 0, while its inverse square is still far from overflow.
    static constexpr double least = 1e-120;
    const std::size_t count = spec.iterations + 1;
    const double q = spec.convexity;
    Sizes sizes{spec.start == StartBound::Gap && q > 0 ? std::sqrt(2 / q) : 1,
                Vector(count, std::sqrt(least)), Vector(count, least), least};
    // The peaks of a polynomial in λ crowd towards both ends, as these samples do.
    for (const double angle : Interval{0, std::numbers::pi / 2}.samples((4 * count) + 16)) {
        const double share = std::pow(std::sin(angle), 2);
        const double lambda = q + ((1 - q) * share);
        if (lambda == 0 && spec.start == StartBound::Gap)
            continue;
        const double startSquared = spec.start == StartBound::Gap ? 2 / lambda : 1;
        const Vector x = pointsAt(lambda);
        for (std::size_t i = 0; i < count; ++i) {
            sizes.gradients[i] =
                std::max(sizes.gradients[i], share * std::abs(x[i]) * std::sqrt(startSquared));
            sizes.heights[i] = std::max(sizes.heights[i], share * x[i] * x[i] * startSquared / 2);
        }
        sizes.value = std::max(sizes.value, weightOnQuadratic(spec, lambda) * x.back() * x.back());
    }
    return sizes;
}

Sizes raisedTo(Sizes sizes, const GramData& rough) {
    // Too large a size costs a step or two, and too small a size far more.
    static constexpr double rateMargin = 1.05;
    const std::size_t known = rough.heights.size();
    STEPSCOPE_ASSERT(known <= sizes.gradients.size() && known > 1);
    // Strong convexity makes the gradients fall, so what is carried on is their excess over the quadratics'.
    Vector excess;
    for (std::size_t i = 0; i < known; ++i) {
        const double length = rough.scales[i + 1] * std::sqrt(rough.gram[(i + 1) * (known + 2)]);
        excess.push_back(std::max(i > 0 ? excess.back() : 1, length / sizes.gradients[i]));
    }
    const std::size_t span = std::min(std::max<std::size_t>(known / 4, 3), known - 1);
    const double rate =
        rateMargin * std::pow(excess.back() / excess[known - 1 - span], 1 / static_cast<double>(span));
    while (excess.size() < sizes.gradients.size())
        excess.push_back(excess.back() * rate);
    for (std::size_t i = 0; i < excess.size(); ++i) {
        sizes.gradients[i] *= excess[i];
        sizes.heights[i] = std::max({sizes.heights[i], sizes.gradients[i] * sizes.gradients[i] / 2,
                                     i < known ? rough.heights[i] : 0});
    }
    return sizes;
}

} // namespace stepscope
