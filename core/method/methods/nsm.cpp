// On the usual schedule h_n = a(n + 3), the term b = 4 − 3w of the step ratio w is n/(n + 3). The method is
// then x⁺ = x + b² (x − x⁻) − a (1 + b)² ∇f(x).
#include "core/method/definition.h"

namespace stepscope::methods {

MethodKind nsm() {
    const auto fill = []<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        setTwoStep<T>(row, square(4.0 - 3.0 * in.w()), 0.0, in.e() * square(5.0 - 3.0 * in.w()));
    };
    return {.key = "nsm",
            .label = "NSM",
            .help = "The method of Nozawa, Sato and Matsuo, which damps all eigen-directions equally.",
            .schedule = "linear",
            .scale = "1/L",
            .recurrence = [fill](const Settings&) { return recurrenceOf({.ratios = 1}, fill); },
            .paper = PaperForm{"x_old = x",
                               "b = (n/(n + 3))^2\ns = a*((2*n + 3)/(n + 3))^2\n"
                               "x_new = x + b*(x - x_old) - s*grad(x)\nx_old = x; x = x_new",
                               {"x⁺ = x + (n/(n+3))² (x − x⁻) − a ((2n+3)/(n+3))² ∇f(x)"}}};
}

} // namespace stepscope::methods
