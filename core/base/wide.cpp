#include "core/base/wide.h"

#include "core/base/numbers.h"

#include <array>
#include <charconv>

namespace stepscope::math {
namespace {

/// Below this, and above its inverse, the lower parts of a wide number leave the range of a double.
constexpr double leastWide = 1e-280;
/// Below this, the power of ten that a decimal is scaled by would lose digits.
constexpr double leastDecimal = 1e-200;

bool within(const Wide& x, double low, double high) {
    return value(x) > low && value(x) < high;
}

constexpr double largestAngle = 1e40;

} // namespace

Wide sqrt(const Wide& x) {
    return within(x, leastWide, 1 / leastWide) ? ::sqrt(x) : Wide(std::sqrt(value(x)));
}
Wide exp(const Wide& x) {
    return within(x, -700, 700) ? ::exp(x) : Wide(std::exp(value(x)));
}
Wide log(const Wide& x) {
    return within(x, leastWide, 1 / leastWide) ? ::log(x) : Wide(std::log(value(x)));
}
Wide sin(const Wide& x) {
    return within(x, -largestAngle, largestAngle) ? ::sin(x) : Wide(notANumber);
}
Wide cos(const Wide& x) {
    return within(x, -largestAngle, largestAngle) ? ::cos(x) : Wide(notANumber);
}
Wide tanh(const Wide& x) {
    return within(x, -100, 100) ? ::tanh(x) : Wide(std::tanh(value(x)));
}
Wide floor(const Wide& x) {
    return ::floor(x);
}

Wide pow(const Wide& base, const Wide& exponent) {
    const double rough = std::pow(value(base), value(exponent));
    if (!std::isnormal(rough) || value(base) == 0 || !std::isfinite(value(base)))
        return {rough};
    const bool whole = exponent == math::floor(exponent);
    if (whole && within(exponent, -1024, 1024))
        return ::npwr(base, static_cast<int>(value(exponent)));
    if (value(base) > 0)
        return math::exp(exponent * math::log(base));
    if (!whole)
        return {notANumber};
    const Wide size = math::exp(exponent * math::log(-base));
    return math::floor(exponent * 0.5) * 2.0 == exponent ? size : -size;
}

Wide asDecimal(double x) {
    if (x == std::floor(x) || !(std::abs(x) > leastDecimal))
        return {x};
    std::array<char, 32> text{};
    const char* const end =
        std::to_chars(text.data(), text.data() + text.size(), std::abs(x), std::chars_format::scientific).ptr;
    Wide digits = 0.0;
    int places = -1;
    const char* next = text.data();
    for (; *next != 'e'; ++next) {
        if (*next == '.')
            continue;
        digits = digits * 10.0 + static_cast<double>(*next - '0');
        ++places;
    }
    int exponent = 0;
    std::from_chars(next + (next[1] == '+' ? 2 : 1), end, exponent);
    return digits / ::npwr(Wide(10.0), places - exponent) * std::copysign(1.0, x);
}

} // namespace stepscope::math
