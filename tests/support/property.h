#pragma once

#include <rapidcheck.h>

#include <QByteArray>
#include <cstdlib>

namespace stepscope::test {

/// A random number from `low` to `high`, inside a property.
inline double anyBetween(double low, double high) {
    static constexpr int steps = 1'000'000;
    return low + ((high - low) * *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps + 1)) / steps);
}

/// From 0 to count − 1.
inline std::size_t anyIndex(std::size_t count) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, count));
}

/// Checks a property on 100 cases from a fixed seed, and prints a shrunk counter-example if it fails.
inline bool holds(const std::function<void()>& property) {
    if (!qEnvironmentVariableIsSet("RC_PARAMS"))
        qputenv("RC_PARAMS", "seed=20240416 max_success=100");
    return rc::check([&property] { property(); });
}

} // namespace stepscope::test
