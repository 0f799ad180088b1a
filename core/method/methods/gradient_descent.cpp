#include "core/method/definition.h"

namespace stepscope::methods {

MethodKind gradientDescent() {
    const auto fill = []<class T>(const StepInputs<T>&, RowOf<T>& row) {
        row.alpha[0] = -1.0;
        row.beta[0] = 1.0;
    };
    return {.key = "gradient-descent",
            .label = "Gradient descent",
            .help = "Steps straight downhill, which is the explicit Euler method for the gradient flow.",
            .scale = "1/L",
            .recurrence = [fill](const Settings&) { return recurrenceOf({.steps = 1}, fill); },
            .paper = PaperForm{"", "x = x - h*grad(x)", {"x⁺ = x − a∇f(x)"}}};
}

} // namespace stepscope::methods
