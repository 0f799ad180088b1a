#include "core/method/definition.h"

namespace stepscope::methods {
namespace {

/// A smaller m/L may be only rounding, and would give a momentum too near to 1 to be of use.
constexpr double leastUsefulConvexity = 1e-12;

} // namespace

namespace {

Parameter momentumParameter() {
    return {.key = "momentum",
            .label = "momentum",
            .help = "The share q of the last move that is repeated. By default it is tuned to L and m.",
            .slider = {0, 1}};
}

/// (√L − √m)/(√L + √m), or nothing where m is too small to tune by.
std::optional<double> contraction(const Constants& constants) {
    const double largest = constants.smoothness();
    const double smallest = constants.strongConvexity();
    if (smallest < leastUsefulConvexity * largest)
        return std::nullopt;
    return (std::sqrt(largest) - std::sqrt(smallest)) / (std::sqrt(largest) + std::sqrt(smallest));
}

constexpr double untunedMomentum = 0.9;

} // namespace

MethodKind heavyBall() {
    const auto deriveDefaults = [](Settings& run, const Constants& constants) {
        if (run.has("a") && run.has("momentum"))
            return;
        const auto s = contraction(constants);
        run.setIfMissing("momentum", s ? *s * *s : untunedMomentum);
        run.setIfMissing("a", s ? "4/(sqrt(L)+sqrt(m))^2" : "1/L");
    };
    const auto recurrence = [](const Settings& run) {
        const Named q{"q", run.number("momentum")};
        return recurrenceOf({.parameters = {q}}, [q]<class T>(const StepInputs<T>&, RowOf<T>& row) {
            setTwoStep(row, q.as<T>(), 0.0, 1.0);
        });
    };
    return {.key = "heavy-ball",
            .label = "Heavy ball",
            .help = "Polyak's method: gradient descent with constant momentum.",
            .parameters = {momentumParameter()},
            .deriveDefaults = deriveDefaults,
            .recurrence = recurrence,
            .paper = PaperForm{
                "v = 0", "v = momentum*v - a*grad(x)\nx = x + v", {"x⁺ = x − a∇f(x) + momentum (x − x⁻)"}}};
}

MethodKind nagSc() {
    const auto deriveDefaults = [](Settings& run, const Constants& constants) {
        if (!run.has("momentum"))
            run.set("momentum", contraction(constants).value_or(untunedMomentum));
    };
    const auto recurrence = [](const Settings& run) {
        const Named momentum{"q", run.number("momentum")};
        return recurrenceOf({.parameters = {momentum}},
                            [momentum]<class T>(const StepInputs<T>&, RowOf<T>& row) {
                                const T q = momentum.as<T>();
                                setTwoStep(row, q, -q, 1.0 + q);
                            });
    };
    return {.key = "nag-sc",
            .label = "NAG-sc",
            .help = "Nesterov's accelerated gradient for strongly convex functions.",
            .parameters = {momentumParameter()},
            .scale = "1/L",
            .deriveDefaults = deriveDefaults,
            .recurrence = recurrence,
            .paper = PaperForm{
                "y = x",
                "b = if(n > 0, momentum, 0)\nx_new = y - a*grad(y)\ny = x_new + b*(x_new - x)\nx = x_new",
                {"x⁺ = y − a∇f(y)", "y⁺ = x⁺ + momentum (x⁺ − x)"}}};
}

} // namespace stepscope::methods
