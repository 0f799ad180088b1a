// FISTA and OGM, written in the points y at which they take their gradients. With p = (θ_n − 1)/θ_{n+1},
// FISTA is
//
//     y⁺ = y + p (y − y⁻) − h ((1 + p) ∇f(y) − p ∇f(y⁻)).
//
// OGM adds θ_n/θ_{n+1} to the weight of ∇f(y).
#include "core/method/definition.h"
#include "core/method/rule/rule_method.h"
#include "core/method/theta.h"

namespace stepscope::methods {

namespace {

/// θ_n and θ_{n+1}.
template <class T>
std::pair<T, T> thetas(const T& n) {
    if constexpr (std::is_same_v<T, Symbol>) {
        return {Symbol::named("theta"), Symbol::named("theta_next")};
    } else if constexpr (std::is_same_v<T, Weight>) {
        return {thetaAt(n), thetaAt(n + 1.0)};
    } else {
        const T now = theta(n);
        return {now, nextTheta(now)};
    }
}

Recurrence thetaRecurrence(bool optimised) {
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
    static const PaperForm paper{"y = x",
                                 "x_new = prox(y - h*grad(y), h)\n"
                                 "y = x_new + (theta(n) - 1)/theta(n + 1)*(x_new - x)\nx = x_new",
                                 {"x⁺ = prox(y − a∇f(y), a)", "y⁺ = x⁺ + (θ_{n} − 1)/θ_{n+1} (x⁺ − x)"}};
    // The rows are the method without a term. They cannot say where FISTA has its prox, so the rule does.
    const auto recurrence = [](const Settings&) {
        static const Recurrence published =
            rules::withOwnProx(thetaRecurrence(false), {paper.before, paper.rule});
        return published;
    };
    return {.key = "fista",
            .label = "FISTA",
            .help = "Beck and Teboulle's accelerated method for an objective with a term, such as the lasso.",
            .scale = "1/L",
            .recurrence = recurrence,
            .paper = paper};
}

MethodKind ogm() {
    return {.key = "ogm",
            .label = "OGM",
            .help = "Kim and Fessler's optimised gradient method, without its longer last step. For that, "
                    "choose OGM with its last step.",
            .scale = "1/L",
            .recurrence = [](const Settings&) { return thetaRecurrence(true); },
            .paper = PaperForm{
                "y = x; t = 1",
                "t_new = (1 + sqrt(1 + 4*t^2))/2\nx_new = y - a*grad(y)\n"
                "y = x_new + (t - 1)/t_new*(x_new - x)\n    + t/t_new*(x_new - y)\nx = x_new; t = t_new",
                {"x⁺ = y − a∇f(y)", "y⁺ = x⁺ + (θ_{n} − 1)/θ_{n+1} (x⁺ − x) + θ_{n}/θ_{n+1} (x⁺ − y)"}}};
}

} // namespace stepscope::methods
