#include "core/method/definition.h"

namespace stepscope::methods {

namespace {

Recurrence familyRecurrence(const Settings& run) {
    const Named friction{"r", run.number("r")};
    const Named gain{"phi", run.number("phi")};
    return recurrenceOf({.ratios = 1, .parameters = {friction, gain}},
                        [=]<class T>(const StepInputs<T>& in, RowOf<T>& row) {
                            const T r = friction.as<T>();
                            const T phi = gain.as<T>();
                            const T b = 1.0 - (r + 1.0) * in.growth;
                            const T beta1 = in.e() * (phi - (r + 1.0) * (phi - r - 2.0) * in.growth);
                            // β₀ = 1 − β₁ − b/w, factored so that nothing cancels as w → 1.
                            setTwoStep(row, b, -in.e() * (phi - r - 2.0) * b, beta1);
                        });
}

void familyDefaults(Settings& run, const Constants&) {
    const double r = run.number("r");
    run.setIfMissing("offset", r + 1);
    run.setIfMissing("a", "1/(" + exactText(r + 2) + "*L)");
}

} // namespace

MethodKind vlmFamily() {
    return {
        .key = "vlm-family",
        .label = "VLM family",
        .help = "The first-order two-step family in r and φ. NAG-c is its member r = 2, φ = 8.",
        .parameters = {positive({.key = "r",
                                 .label = "r",
                                 .help = "Friction: the momentum at step n is n/(n + 1 + r).",
                                 .fallback = 2.0,
                                 .slider = {1, 6}}),
                       {.key = "phi",
                        .label = "φ",
                        .help =
                            "The weight of the newest gradient in the limit. It shapes the stability region.",
                        .fallback = 8.0,
                        .slider = {3, 20}}},
        .schedule = "linear",
        .deriveDefaults = familyDefaults,
        .recurrence = familyRecurrence};
}

} // namespace stepscope::methods
