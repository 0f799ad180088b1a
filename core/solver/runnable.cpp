#include "core/solver/runnable.h"

#include "core/method/capabilities.h"
#include "core/objective/composite.h"
#include "core/solver/driver.h"

namespace stepscope {
namespace {

std::string whyNoProx(const Execution& run) {
    if (run.history)
        return "a run with a history has no proximal form";
    if (!run.linearWithProx && !run.startWithProx && !run.calculusFor.empty())
        return run.calculusFor + " has no form for a term";
    return run.linearWithProx || run.startWithProx
               ? ""
               : "the method is not linear and calls no prox, so it has no form for a term";
}

} // namespace

std::string whyNotRun(const Method& method, const Objective& objective, const Sampling& sampling) {
    const auto& run = capabilitiesOf(method).run;
    if (!run)
        return run.whyNot();
    if (usesCalculus(method) && sampling.noisy())
        return run->calculusFor + " needs exact gradients";
    if (run->searchesLines && sampling.noisy())
        return "its line search needs exact gradients";
    return compositeOf(objective) != nullptr ? whyNoProx(*run) : "";
}

std::string whyNoProximalForm(const Method& method, std::size_t iterations, const Task& task) {
    const auto& run = capabilitiesOf(method).run;
    if (!run || !run->linearWithProx)
        return run ? whyNoProx(*run) : run.whyNot();
    const Vector start{0};
    bool positive = true;
    FunctionOracle flat([](Evaluation& at) { at.gradient[0] = 0; },
                        [&positive](std::span<double>, double step) { positive = positive && step > 0; });
    Driver driver(method, flat, {.start = start, .asAnalysed = true});
    for (std::size_t n = 0; n < iterations; ++n) {
        task.throwIfCancelled();
        driver.ask();
        driver.advance();
        if (!positive)
            return "in iteration " + countText(n + 1) +
                   " its step along the newest gradient is not positive, so it has no proximal form";
    }
    return {};
}

std::string proximalFormText(const Method& method) {
    const auto& run = capabilitiesOf(method).run;
    if (run && run->startWithProx)
        return "It calls the prox itself, and is measured and restarted there unless it names an output.";
    return std::string("Each new point is a prox, and the subgradient there is added to the last gradient.") +
           (measuresOutput(method) ? " The curves show these points, because the output need not be feasible."
                                   : "");
}

} // namespace stepscope
