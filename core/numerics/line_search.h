#pragma once

#include <numbers>
#include <utility>

namespace stepscope {

/// The last point from `good` towards `bad` at which `holds`, after `halvings` of the gap.
template <class Predicate>
double bisect(double good, double bad, const Predicate& holds, int halvings = 60) {
    for (; halvings > 0; --halvings) {
        const double middle = (good + bad) / 2;
        (holds(middle) ? good : bad) = middle;
    }
    return good;
}

/// Where `f` is least between `low` and `high`, if it falls and then rises, by golden sections.
template <class Function>
double minimiseOn(double low, double high, const Function& f, int steps = 60) {
    constexpr double share = std::numbers::phi - 1;
    double left = high - share * (high - low);
    double right = low + share * (high - low);
    double atLeft = f(left);
    double atRight = f(right);
    for (; steps > 0; --steps) {
        if (atLeft < atRight) {
            high = std::exchange(right, left);
            left = high - share * (high - low);
            atRight = std::exchange(atLeft, f(left));
        } else {
            low = std::exchange(left, right);
            right = low + share * (high - low);
            atLeft = std::exchange(atRight, f(right));
        }
    }
    return atLeft < atRight ? left : right;
}

} // namespace stepscope
