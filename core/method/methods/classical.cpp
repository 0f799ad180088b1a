// The classical multistep methods for the differential equation x′ = −∇f(x), with steps of varying size. An
// Adams method puts a polynomial through the latest gradients and integrates it over the new step. BDF puts a
// polynomial through the points, and asks that its slope at the new point be −∇f there.
#include "core/method/definition.h"

namespace stepscope::methods {

namespace {

template <class T>
using Nodes = std::array<T, mostSteps + 1>;

/// The times t_0 … t_k in units of the newest step, which runs from 0 to 1.
template <class T>
Nodes<T> gridOf(const StepInputs<T>& in, std::size_t steps) {
    Nodes<T> times{};
    times[steps] = 1.0;
    T length = 1.0;
    for (std::size_t age = 0; age + 1 < steps; ++age) {
        length = length / in.ratios[age];
        times[steps - 2 - age] = times[steps - 1 - age] - length;
    }
    return times;
}

/// Π (t_at − t_i) over the first `count` nodes, leaving out `at` and `skipped`.
template <class T>
T distanceProduct(const Nodes<T>& times, std::size_t count, std::size_t at, std::size_t skipped) {
    T product = 1.0;
    for (std::size_t i = 0; i < count; ++i)
        if (i != at && i != skipped)
            product = product * (times[at] - times[i]);
    return product;
}

/// The integral over the newest step of the j-th Lagrange polynomial on the first `count` nodes.
template <class T>
T quadratureWeight(const Nodes<T>& times, std::size_t count, std::size_t j) {
    // moments[p] = ∫ tᵖ Π (t − t_i) dt over the factors taken in so far.
    Nodes<T> moments{};
    for (std::size_t p = 0; p < count; ++p)
        moments[p] = T(1.0) / T(static_cast<double>(p + 1));
    for (std::size_t i = count, needed = count - 1; i-- > 0;) {
        if (i == j)
            continue;
        for (std::size_t p = 0; p < needed; ++p)
            moments[p] = moments[p + 1] - times[i] * moments[p];
        --needed;
    }
    return moments[0] / distanceProduct(times, count, j, j);
}

Recurrence adams(const Settings& run, bool implicit) {
    const std::size_t steps = run.count("steps");
    const std::size_t count = steps + (implicit ? 1 : 0);
    return recurrenceOf({steps, steps - 1, implicit}, [=]<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        const Nodes<T> times = gridOf(in, steps);
        row.alpha[steps - 1] = -1.0;
        for (std::size_t j = 0; j < count; ++j)
            row.beta[j] = quadratureWeight(times, count, j);
    });
}

Recurrence backwardDifferences(const Settings& run) {
    const std::size_t steps = run.count("steps");
    return recurrenceOf({steps, steps - 1, true}, [steps]<class T>(const StepInputs<T>& in, RowOf<T>& row) {
        const Nodes<T> times = gridOf(in, steps);
        T newestSlope = 0.0;
        for (std::size_t j = 0; j < steps; ++j)
            newestSlope = newestSlope + 1.0 / (1.0 - times[j]);
        row.beta[steps] = 1.0 / newestSlope;
        for (std::size_t j = 0; j < steps; ++j)
            row.alpha[j] = distanceProduct(times, steps + 1, steps, j) /
                           distanceProduct(times, steps + 1, j, j) / newestSlope;
    });
}

Parameter stepsParameter(double most) {
    return {.key = "steps",
            .label = "steps",
            .help = "How many earlier points the formula uses. More steps raise the order and shrink the "
                    "stability region.",
            .kind = ValueKind::Integer,
            .fallback = 2.0,
            .allowed = {1, most},
            .slider = {1, most}};
}

} // namespace

MethodKind proximalPoint() {
    const auto fill = []<class T>(const StepInputs<T>&, RowOf<T>& row) {
        row.alpha[0] = -1.0;
        row.beta[1] = 1.0;
    };
    return {
        .key = "proximal-point",
        .label = "Proximal point",
        .help = "The implicit Euler method, which is stable at every step. It takes the gradient at the new "
                "point.",
        .scale = "1/L",
        .recurrence = [fill](const Settings&) { return recurrenceOf({.steps = 1, .implicit = true}, fill); },
        .paper = PaperForm{"", "x = prox_f(x, h)", {"x⁺ = x − a∇f(x⁺)"}}};
}

MethodKind adamsBashforth() {
    return {.key = "adams-bashforth",
            .label = "Adams–Bashforth",
            .help = "The classical explicit multistep methods, with variable-step coefficients.",
            .parameters = {stepsParameter(6)},
            .recurrence = [](const Settings& run) { return adams(run, false); }};
}

MethodKind adamsMoulton() {
    return {.key = "adams-moulton",
            .label = "Adams–Moulton",
            .help = "Implicit Adams methods; one step is the trapezoid rule.",
            .parameters = {stepsParameter(6)},
            .recurrence = [](const Settings& run) { return adams(run, true); }};
}

MethodKind bdf() {
    return {.key = "bdf",
            .label = "BDF",
            .help = "Implicit backward differentiation formulas.",
            .parameters = {stepsParameter(7)},
            .recurrence = backwardDifferences};
}

} // namespace stepscope::methods
