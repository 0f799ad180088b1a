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
            .recurrence = [fill](const Settings&) { return recurrenceOf({.ratios = 1}, fill); }};
}

} // namespace stepscope::methods
