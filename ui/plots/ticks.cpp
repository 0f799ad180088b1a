#include "ui/plots/ticks.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope::ui {
namespace {

std::string powerOfTen(int exponent) {
    static constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = exponent < 0 ? "10⁻" : "10";
    for (const char digit : std::to_string(std::abs(exponent)))
        text += digits[static_cast<std::size_t>(digit - '0')];
    return text;
}

/// `plain` decides for a whole axis between 0.0002 and 2·10⁻⁴.
std::string numberLabel(double value, bool plain) {
    const std::string sign = value < 0 ? "−" : "";
    if (value == 0)
        return "0";
    const double size = std::abs(value);
    if (plain)
        return sign + (size < 1 ? roundedText(size, 15) : exactText(size));
    const auto exponent = static_cast<int>(std::floor(std::log10(size) + 1e-12));
    const std::string mantissa = roundedText(size / std::pow(10.0, exponent), 14);
    return sign + (mantissa == "1" ? "" : mantissa + "·") + powerOfTen(exponent);
}

double roundStep(double rough) {
    const double decade = std::pow(10.0, std::floor(std::log10(rough)));
    for (const double factor : {1, 2, 5})
        if (factor * decade * 1.4 >= rough)
            return factor * decade;
    return 10 * decade;
}

Ticks linearTicks(const Interval& range, double wanted, bool whole) {
    const double size = std::max(-range.low, range.high);
    const double step =
        std::max(roundStep(std::max(range.width() / wanted, size * 1e-14)), whole ? 1.0 : 0.0);
    const bool plain = size < 2e5 && (size > 0.01 || step > 0.9e-3);
    const double first = std::ceil(range.low / step - 1e-9);
    Ticks ticks;
    for (int i = 0; i < 100 && (first + i - 1e-9) * step <= range.high; ++i) {
        ticks.major.push_back(rounded((first + i) * step, 15) + 0.0);
        ticks.labels.push_back(numberLabel(ticks.major.back(), plain));
    }
    return ticks;
}

Ticks logTicks(const Interval& range, double wanted, bool whole) {
    const double low = std::log10(range.low);
    const double high = std::log10(range.high);
    const double rough = (high - low) / wanted;
    const int stride = static_cast<int>(std::max(1.0, rough < 3.5 ? std::round(rough) : roundStep(rough)));
    const bool inBetween = (high - low) * 3 <= wanted * 1.3 || std::floor(high) - std::ceil(low) < 1;
    const bool plain = (inBetween || whole) && low > -3.2 && high < 4.2;
    Ticks ticks;
    for (auto exponent = static_cast<int>(std::floor(low)); exponent <= high + 1e-9; ++exponent) {
        for (int digit = 1; digit <= (stride == 1 ? 9 : 1); ++digit) {
            const double value = rounded(digit * std::pow(10.0, exponent), 15);
            if (value < range.low * (1 - 1e-9) || value > range.high * (1 + 1e-9))
                continue;
            if (digit == 1 ? exponent % stride == 0 : inBetween && (digit == 2 || digit == 5)) {
                ticks.major.push_back(value);
                ticks.labels.push_back(numberLabel(value, plain || value == 1 || value == 10));
            } else if (stride <= 5) {
                ticks.minor.push_back(value);
            }
        }
    }
    return ticks;
}

} // namespace

Ticks ticksFor(const Axis& axis, double wanted) {
    wanted = std::clamp(wanted, 2.5, 12.0);
    if (axis.logarithmic && axis.range.high > 12 * axis.range.low)
        return logTicks(axis.range, wanted, axis.whole);
    return linearTicks(axis.range, axis.logarithmic ? std::min(wanted, 5.0) : wanted, axis.whole);
}

} // namespace stepscope::ui
