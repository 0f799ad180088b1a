#include "core/method/definition.h"

namespace stepscope::methods {

namespace {

template <class T>
T nextTheta(const T& theta) {
    return (math::sqrt(theta * theta * 4.0 + 1.0) + 1.0) * 0.5;
}

/// Grows by one with each step of the recursion, to within 1e-13 in all from θ = 2000 on.
template <class T>
T stepCounter(const T& theta) {
    return theta * 2.0 - math::log(theta) * 0.5 - 1.0 / (theta * theta * 192.0);
}

/// θ_n without n steps of the recursion: from a table, then by inverting `stepCounter`.
template <class T>
T theta(const T& n) {
    static const Vector table = [] {
        Vector values;
        for (Wide value = 1.0; values.size() < 4096; value = nextTheta(value))
            values.push_back(math::value(value));
        return values;
    }();
    const auto last = static_cast<double>(table.size() - 1);
    if (n <= last)
        return T(table[static_cast<std::size_t>(math::value(n))]);
    const T target = stepCounter(T(table.back())) + (n - last);
    T value = target * 0.5;
    for (int pass = 0; pass < 3; ++pass)
        value -= (stepCounter(value) - target) / (2.0 - 0.5 / value);
    return value;
}

/// θ_n and θ_{n+1}.
template <class T>
std::pair<T, T> thetas(const T& n) {
    if constexpr (std::is_same_v<T, Symbol>) {
        return {Symbol::named("theta"), Symbol::named("theta_next")};
    } else {
        const T now = theta(n);
        return {now, nextTheta(now)};
    }
}

Recurrence recurrence(bool optimised) {
    const RecurrenceShape shape{
        .definitions =
            R"(\theta = \theta_n, \quad \theta_{next} = \theta_{n+1} = \tfrac12 \bigl(1 + \sqrt{1 + 4\theta_n^2}\bigr), \quad \theta_0 = 1)"};
    return recurrenceOf(shape, [optimised]<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        const auto [now, next] = thetas(in.n);
        const T p = (now - 1.0) / next;
        setTwoStep(row, p, -p, optimised ? 1.0 + p + now / next : 1.0 + p);
    });
}

} // namespace

MethodKind fista() {
    return {.key = "fista",
            .label = "FISTA",
            .help = "Beck and Teboulle's momentum rule, on a smooth objective.",
            .scale = "1/L",
            .recurrence = [](const Settings&) { return recurrence(false); }};
}

MethodKind ogm() {
    return {.key = "ogm",
            .label = "OGM",
            .help = "Kim and Fessler's optimised gradient method.",
            .scale = "1/L",
            .recurrence = [](const Settings&) { return recurrence(true); }};
}

} // namespace stepscope::methods
