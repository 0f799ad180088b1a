#pragma once

#include <limits>
#include <vector>

namespace stepscope {

using Vector = std::vector<double>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Stands in for 0 as a divisor or in a logarithm. Its inverse is still a double.
inline constexpr double leastDivisor = 1e-300;

/// The stretch from `low` to `high`. It starts empty and grows to hold what is included.
struct Interval {
    double low = infinity;
    double high = -infinity;

    [[nodiscard]] bool empty() const { return !(low <= high); }
    [[nodiscard]] double width() const { return high - low; }
    [[nodiscard]] double centre() const { return (low + high) / 2; }
    [[nodiscard]] bool contains(double value) const { return low <= value && value <= high; }
    /// Ignores values that are not finite.
    void include(double value) {
        if (value < low && value > -infinity)
            low = value;
        if (value > high && value < infinity)
            high = value;
    }
    /// The point a fraction of the way along, evenly in the value or in its logarithm.
    [[nodiscard]] double at(double fraction, bool logarithmic = false) const;
    [[nodiscard]] double fractionOf(double value, bool logarithmic = false) const;
    /// Wider by `fraction` of the width on each side, and never a single point.
    [[nodiscard]] Interval padded(double fraction, bool logarithmic = false) const;
    /// `count` points from end to end.
    [[nodiscard]] Vector samples(std::size_t count, bool logarithmic = false) const;

    bool operator==(const Interval&) const = default;
};

/// Whole numbers from `first` to `last`: all of them if `count` allows, else evenly in the logarithm.
std::vector<std::size_t> spreadIntegers(std::size_t first, std::size_t last, std::size_t count);

} // namespace stepscope
