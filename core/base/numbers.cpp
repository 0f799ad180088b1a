#include "core/base/numbers.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// A narrower interval has too few doubles in it to be divided into ticks.
constexpr double leastRelativeWidth = 1e-13;

} // namespace

double Interval::at(double fraction, bool logarithmic) const {
    if (fraction == 0)
        return low;
    if (fraction == 1)
        return high;
    return logarithmic ? std::exp(std::lerp(std::log(low), std::log(high), fraction))
                       : std::lerp(low, high, fraction);
}

double Interval::fractionOf(double value, bool logarithmic) const {
    if (logarithmic)
        return (std::log(value) - std::log(low)) / (std::log(high) - std::log(low));
    return (value - low) / width();
}

Interval Interval::padded(double fraction, bool logarithmic) const {
    if (empty())
        return logarithmic ? Interval{0.1, 10} : Interval{0, 1};
    if (width() > leastRelativeWidth * std::abs(centre()))
        return {at(-fraction, logarithmic), at(1 + fraction, logarithmic)};
    if (logarithmic)
        return {low / 3, high * 3};
    const double margin = low == 0 ? 1 : std::abs(low) / 10;
    return {low - margin, high + margin};
}

Vector Interval::samples(std::size_t count, bool logarithmic) const {
    Vector points(count);
    for (std::size_t i = 0; i < count; ++i)
        points[i] = at(count == 1 ? 1 : static_cast<double>(i) / static_cast<double>(count - 1), logarithmic);
    return points;
}

std::vector<std::size_t> spreadIntegers(std::size_t first, std::size_t last, std::size_t count) {
    std::vector<std::size_t> chosen;
    for (std::size_t value = first; value <= last;) {
        chosen.push_back(value);
        if (value == last)
            break;
        const auto left = static_cast<double>(count > chosen.size() ? count - chosen.size() : 1);
        const auto from = static_cast<double>(std::max<std::size_t>(value, 1));
        const auto next =
            static_cast<std::size_t>(std::round(from * std::pow(static_cast<double>(last) / from, 1 / left)));
        value = last - first < count || value == 0 ? value + 1 : std::clamp(next, value + 1, last);
    }
    return chosen;
}

} // namespace stepscope
