#include "core/guarantee/run_points.h"

#include "core/kernels/kernels.h"
#include "core/method/symbolic_run.h"
#include "core/solver/driver.h"
#include "core/solver/resting.h"
#include "core/solver/runnable.h"

#include <algorithm>
#include <numeric>

namespace stepscope {
namespace {

/// More would take hours.
constexpr std::size_t mostCompositePoints = (2 * mostGuaranteedIterations) + 20;

/// How many points of r and of f the run has.
std::pair<std::size_t, std::size_t> countPoints(const Method& method, const WorstCaseSpec& spec) {
    std::size_t proxes = spec.criterion == Criterion::Gradient ? 1 : 0;
    std::size_t gradients = 0;
    followRun(
        method, spec.iterations, {0}, [&proxes](std::span<double>, double) { ++proxes; },
        [&gradients](const Evaluation& at, std::size_t) {
            at.gradient[0] = 0;
            ++gradients;
        });
    return {proxes, gradients};
}

RunPoints compositePoints(const Method& method, const WorstCaseSpec& spec) {
    const auto [proxes, gradients] = countPoints(method, spec);
    RunPoints run{std::vector<Vector>(proxes + gradients), proxes, proxes,
                  std::vector<std::size_t>(proxes + gradients)};
    std::size_t nextOfTerm = 0;
    std::size_t nextOfSmooth = proxes;
    std::size_t latest = 0;
    // prox(v, t) = v − t·s, with s a subgradient at the result.
    const Prox prox = [&](std::span<double> v, double t) {
        v[nextOfTerm + 1] -= t;
        run.iterations[nextOfTerm] = std::min(latest + 1, spec.iterations);
        run.points[nextOfTerm++].assign(v.begin(), v.end());
    };
    Vector start(run.points.size() + 1);
    start.front() = 1;
    Vector stepped;
    followRun(method, spec.iterations, start, prox, [&](const Evaluation& at, std::size_t iteration) {
        kernels::combine(at.gradient, spec.convexity, at.point.data(), {}, {});
        at.gradient[nextOfSmooth + 1] += 1 - spec.convexity;
        run.iterations[nextOfSmooth] = latest = iteration;
        stepped = run.points[nextOfSmooth++] = Vector(at.point.begin(), at.point.end());
        std::ranges::transform(stepped, at.gradient, stepped.begin(), std::minus());
    });
    if (spec.criterion == Criterion::Gradient) {
        run.partner = nextOfTerm;
        prox(stepped, 1);
    }
    for (std::size_t i = 0; i < proxes && spec.criterion != Criterion::Gradient; ++i)
        run.partner = run.points[i] == run.points.back() ? i : run.partner;
    return run;
}

} // namespace

RunPoints runPointsOf(const Method& method, const WorstCaseSpec& spec) {
    if (spec.term)
        return compositePoints(method, spec);
    RunPoints run{.points = symbolicRun<double>(method, spec.iterations, spec.convexity),
                  .iterations = std::vector<std::size_t>(spec.iterations + 1)};
    std::iota(run.iterations.begin(), run.iterations.end(), 0);
    return run;
}

std::string whyNoCompositeCase(const Method& method, const WorstCaseSpec& spec, const Task& task) {
    if (spec.start != StartBound::Distance)
        return "under a term, the worst case is found only from a known distance";
    if (!capabilitiesOf(method).run->linearWithProx)
        return method.implicit() ? "its implicit step has no form for a term" : "the rule is not linear";
    if (std::string reason = whyNoProximalForm(method, spec.iterations, task); !reason.empty())
        return reason;
    // The program takes both gradients at the minimiser to be 0. That loses nothing only if the method does
    // not notice a linear function that is added to f and taken from r.
    if (const auto leaves = iterationLeavingMinimiser(method, spec.iterations, true, task))
        return "the rule moves away from a minimiser of f + r in iteration " + countText(*leaves) +
               ", and the steeper r is, the further it moves. L and R do not limit that";
    if (const auto [proxes, gradients] = countPoints(method, spec); proxes + gradients > mostCompositePoints)
        return "the run has more than " + countText(mostCompositePoints) + " gradients and proxes";
    if (const RunPoints run = compositePoints(method, spec);
        run.partner == run.ofTerm && spec.criterion == Criterion::Gap)
        return "the point that is measured is not the result of a prox, so F may be infinite there";
    return {};
}

void followRun(const Method& method, std::size_t iterations, const Vector& start, const Prox& prox,
               const std::function<void(const Evaluation&, std::size_t)>& visit,
               std::optional<Calculus> calculus) {
    std::size_t iteration = 0;
    FunctionOracle oracle([&](Evaluation& at) { visit(at, iteration); }, prox, std::move(calculus));
    Driver driver(method, oracle, {.start = start, .asAnalysed = true});
    for (; iteration < iterations; ++iteration) {
        driver.ask(false);
        driver.advance();
    }
    visit(driver.shown(), iterations);
}

} // namespace stepscope
