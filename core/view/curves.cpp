#include "core/view/curves.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stepscope {
namespace {

/// The indices of the lowest and the highest value, in the order they occur.
std::pair<std::size_t, std::size_t> extremesOf(const double* y, std::size_t first, std::size_t last) {
    std::size_t lowest = first;
    std::size_t highest = first;
    double low = y[first];
    double high = low;
    for (std::size_t i = first + 1; i < last; ++i) {
        if (y[i] < low) {
            low = y[i];
            lowest = i;
        } else if (y[i] > high) {
            high = y[i];
            highest = i;
        }
    }
    return std::minmax(lowest, highest);
}

} // namespace

std::size_t LongSeries::indexOf(double value) const {
    if (x == nullptr)
        return static_cast<std::size_t>(std::clamp(std::ceil(value), 0.0, static_cast<double>(size)));
    return static_cast<std::size_t>(std::lower_bound(x, x + size, value) - x);
}

Path thinned(const LongSeries& series, const Interval& range, bool logarithmic, int columns) {
    Path path;
    std::size_t next = 0;
    const auto add = [&](std::size_t index) {
        if (index >= next && index < series.size && (!logarithmic || series.xAt(index) > 0))
            path.push_back({series.xAt(index), series.y[index]});
        next = std::max(next, index + 1);
    };
    std::size_t first = series.indexOf(range.low);
    if (first > 0)
        add(first - 1);
    add(first);
    for (int column = 1; column <= columns && first < series.size; ++column) {
        const std::size_t last = series.indexOf(range.at(static_cast<double>(column) / columns, logarithmic));
        if (last <= first)
            continue;
        const auto [earlier, later] = extremesOf(series.y, first, last);
        add(earlier);
        add(later);
        first = last;
    }
    if (first > 0)
        add(first - 1);
    add(first);
    return path;
}

Path sampledCurve(const std::function<double(double)>& f, const Interval& range, bool logarithmic,
                  double tolerance) {
    static constexpr int pieces = 96;
    Path path{{range.low, f(range.low)}};
    const auto follow = [&](const auto& self, double from, double to, double atEnd, int depth) -> void {
        const double half = (from + to) / 2;
        const double middle = f(range.at(half, logarithmic));
        if (depth < 12 && path.size() < 5000 &&
            std::abs(middle - (path.back().y + atEnd) / 2) > tolerance * std::max(1.0, std::abs(middle))) {
            self(self, from, half, middle, depth + 1);
            self(self, half, to, atEnd, depth + 1);
            return;
        }
        path.push_back({range.at(half, logarithmic), middle});
        path.push_back({range.at(to, logarithmic), atEnd});
    };
    for (int piece = 0; piece < pieces; ++piece) {
        const double end = (piece + 1.0) / pieces;
        follow(follow, static_cast<double>(piece) / pieces, end, f(range.at(end, logarithmic)), 0);
    }
    return path;
}

Path unitCircle() {
    Path circle;
    for (const double angle : Interval{0, 2 * std::numbers::pi}.samples(721))
        circle.push_back({std::cos(angle), std::sin(angle)});
    return circle;
}

} // namespace stepscope
