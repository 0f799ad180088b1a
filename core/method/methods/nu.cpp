#include "core/method/definition.h"

namespace stepscope::methods {

namespace {

Recurrence nuRecurrence(const Settings& run) {
    const Named order{"nu", run.number("nu")};
    return recurrenceOf({.parameters = {order}}, [order]<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        const T nu = order.as<T>();
        const T& n = in.n;
        const T shared = (2.0 * n + 2.0 * nu + 1.0) / ((n + 2.0 * nu) * (2.0 * n + 4.0 * nu + 1.0));
        // The divisor exceeds 1 from n = 1 on. At n = 0 it may vanish, where the momentum is 0.
        const T momentum = n * (2.0 * n - 1.0) * shared / larger(2.0 * n + 2.0 * nu - 1.0, T(1.0));
        setTwoStep(row, momentum, 0.0, 4.0 * (n + nu) * shared);
    });
}

} // namespace

MethodKind nu() {
    return {.key = "nu",
            .label = "ν-method",
            .help = "Brakhage's method. With ν = ½ no method has a better worst case on quadratics.",
            .parameters = {positive({.key = "nu",
                                     .label = "ν",
                                     .help = "Larger values damp more and start more slowly.",
                                     .fallback = 0.5,
                                     .slider = {0.1, 10},
                                     .logarithmic = true})},
            .scale = "1/L",
            .recurrence = nuRecurrence};
}

} // namespace stepscope::methods
