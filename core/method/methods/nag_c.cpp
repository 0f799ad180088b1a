// Nesterov's method as a two-step method with growing steps. On the usual schedule h_n = a(n + 3), the step
// ratio is w = (n + 4)/(n + 3). Then b = 4 − 3w is the momentum n/(n + 3), and the method is
//
//     x⁺ = x + b (x − x⁻) − 4a ((1 + b) ∇f(x) − b ∇f(x⁻)).
#include "core/method/definition.h"

namespace stepscope::methods {

MethodKind nagC() {
    const auto fill = []<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        const T b = 4.0 - 3.0 * in.w();
        setTwoStep(row, b, -4.0 * in.e() * b, 4.0 * in.e() * (5.0 - 3.0 * in.w()));
    };
    return {.key = "nag-c",
            .label = "NAG-c",
            .help = "Nesterov's accelerated gradient for convex functions.",
            .schedule = "linear",
            .scale = "1/(4*L)",
            .recurrence = [fill](const Settings&) { return recurrenceOf({.ratios = 1}, fill); },
            .paper = PaperForm{"y = x; s = 4*a",
                               "x_new = y - s*grad(y)\ny = x_new + n/(n + 3)*(x_new - x)\nx = x_new",
                               {"x⁺ = y − 4a∇f(y)", "y⁺ = x⁺ + n/(n+3) (x⁺ − x)"}}};
}

} // namespace stepscope::methods
