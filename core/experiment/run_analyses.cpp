// Most analyses depend on L and a only through the product La, which the code calls the "reach". So they are
// computed for L = 1 with the step La, cached, and then scaled to the real L. For example, a = 1/L finds the
// same cached worst case on every objective.
#include "core/experiment/run_analyses.h"

#include "core/analysis/cycle.h"
#include "core/analysis/noise.h"
#include "core/analysis/row_group.h"
#include "core/analysis/worst_case.h"
#include "core/base/parallel.h"
#include "core/experiment/scale_search.h"
#include "core/guarantee/run_points.h"

#include <cmath>

namespace stepscope {
namespace {

Vector inputsOf(double first, const std::vector<std::size_t>& stops) {
    Vector inputs{first};
    inputs.insert(inputs.end(), stops.begin(), stops.end());
    return inputs;
}

std::size_t bytesOfCycle(const Characteristic& characteristic) {
    return characteristic.cycle ? bytesIn(characteristic.cycle->rows) : 0;
}

std::size_t bytesOfGuarantee(const Guarantee& found) {
    return bytesIn(found.function.points, found.function.gradients, found.function.values, found.proof,
                   found.term.slopes, found.term.offsets);
}

} // namespace

const Memo& analysisCache() {
    static const Memo cache;
    return cache;
}

std::string scopeOfAnalyses(bool hasTerm, bool noisy) {
    if (!hasTerm)
        return noisy ? "for exact gradients" : "";
    return noisy ? "for f alone and exact gradients" : "for f alone, without the term";
}

void forgetAnalyses() {
    analysisCache().clear();
}

template <class T, class Compute>
std::shared_ptr<const T> CachedAnalyses::cached(const std::string& name, const Vector& inputs,
                                                const Compute& compute, std::size_t capacity,
                                                std::size_t (*heldBytes)(const T&)) const {
    // The cache tells results apart by type and key. Several analyses share a type, so the key has the name.
    return analysisCache().get<T>(name + valueText(inputs) + plan().rowsKey(), task(), compute, capacity,
                                  heldBytes);
}

Method CachedAnalyses::atUnitSmoothness(double smoothness) const {
    // L·(1/L) may miss 1 by a rounding that differs from one objective to the next.
    return plan().method().withScale(rounded(smoothness * plan().method().scale(), 15));
}

std::shared_ptr<const Limit> CachedAnalyses::limit() const {
    return cached<Limit>(
        "limit", {}, [this](const Task& work) { return limitOf(plan().method(), work); },
        4 * Memo::usualCapacity, [](const Limit& found) { return bytesOfCycle(found.characteristic); });
}

std::optional<double> CachedAnalyses::stableReach() const {
    return *cached<std::optional<double>>("real interval", {},
                                          [&, found = limit()] { return stepscope::stableReach(*found); });
}

ZeroStability RowAnalyses::zeroStability() const {
    return *cached<ZeroStability>("zero", {}, [this, limit = limit()](const Task& work) {
        return stepscope::zeroStability(plan().method(), *limit, work);
    });
}

Vector RowAnalyses::disturbanceBounds(const std::vector<std::size_t>& starts) const {
    return *cached<Vector>("Z", inputsOf(0, starts), [&, verdict = zeroStability()](const Task& work) {
        Vector bounds(starts.size());
        parallelFor(starts.size(), [&](std::size_t i) {
            bounds[i] = companionProducts(plan().method(), starts[i], verdict, work).bound;
        });
        return bounds;
    });
}

std::optional<Certificate> RowAnalyses::certificate(double smoothness) const {
    const Method method = atUnitSmoothness(smoothness);
    auto certificate = *cached<std::optional<Certificate>>(
        "certificate", inputsOf(method.scale(), {iterations()}),
        [&](const Task& work) { return certify(method, 1, iterations(), work); });
    if (certificate)
        certificate->rateConstant *= smoothness;
    return certificate;
}

Report RowAnalyses::report(double smoothness) const {
    const Method& method = plan().method();
    const Limit& limit = plan().limit(task());
    const Vector horizon = inputsOf(0, {iterations()});
    const double reach = smoothness * method.scale();
    const double wedge = *cached<double>(
        "wedge", {}, [&] { return limit.exists() ? wedgeAngle(limit.characteristic) : notANumber; });
    return {.order = *cached<Order>("order", horizon,
                                    [&](const Task& work) { return orderOf(method, iterations(), work); }),
            .limit = limit,
            .zeroStability = zeroStability(),
            .absoluteStability = *cached<AbsoluteStability>("absolute", {reach},
                                                            [&] { return absoluteStability(limit, reach); }),
            .stableReach = stableReach(),
            .wedgeDegrees = std::isnan(wedge) ? std::nullopt : std::optional(wedge),
            .certificate = certificate(smoothness),
            .canMove = *cached<bool>("moves", horizon, [&] {
                return iterations() > 0 ? canMove(method, iterations()) : canMove(method);
            })};
}

Growth LinearAnalyses::growth(double smoothness) const {
    // A longer run would make the detour below costly, and is not what a slider is dragged on.
    static constexpr std::size_t mostIterationsForDetour = 5000;
    const auto growthAt = [this](const Method& method) {
        return *cached<Growth>("growth", inputsOf(method.scale(), {iterations()}), [&](const Task& work) {
            work.report("Finding the outlook");
            return growthOf(method, 1, iterations(), work);
        });
    };
    const Method method = atUnitSmoothness(smoothness);
    // If the weights are proportional to a, a smaller a meets only some of the products λa that a larger one
    // does. So round La up to the next 2^(i/4). If nothing grows there, nothing grows here either, and nearby
    // positions of the slider share one cached result.
    const double above = std::exp2(std::ceil(4 * std::log2(method.scale())) / 4);
    if (scalesWithStep(method) && iterations() <= mostIterationsForDetour && std::isnormal(above) &&
        above >= method.scale())
        if (const Growth wider = growthAt(method.withScale(above));
            wider.peak.iteration == 0 && outlookOf(wider, true) == Outlook::Safe)
            return wider;
    return growthAt(method);
}

Outlook LinearAnalyses::outlook(double smoothness) const {
    return outlookOf(growth(smoothness), restarts());
}

std::optional<double> LinearAnalyses::allowedReach() const {
    if (!scalesWithStep(plan().method()))
        return std::nullopt;
    const double most = stableReach().value_or(infinity);
    return *cached<double>("reach", inputsOf(restarts() ? 1 : 0, {iterations()}), [&](const Task& work) {
        return most == 0 ? 0 : safeReach(plan().method(), iterations(), restarts(), most, work);
    });
}

std::optional<double> LinearAnalyses::largestStableScale(double smoothness) const {
    if (scalesWithStep(plan().method())) {
        const auto reach = stableReach();
        return reach ? std::optional(*reach / smoothness) : std::nullopt;
    }
    if (!(smoothness > 0))
        return std::nullopt;
    return *analysisCache().get<std::optional<double>>(
        "stable a" + exactText(smoothness) + plan().keyWithoutScale(), task(), [&](const Task& work) {
            work.report("Finding the largest stable a");
            return searchStableScale(plan(), smoothness, work);
        });
}

std::optional<double> LinearAnalyses::largestSafeScale(double smoothness) const {
    if (const auto reach = allowedReach())
        return *reach / smoothness;
    if (!(smoothness > 0))
        return std::nullopt;
    return *analysisCache().get<std::optional<double>>(
        "safe a" + valueText(inputsOf(smoothness, {iterations(), restarts() ? 1U : 0U})) +
            plan().keyWithoutScale(),
        task(), [&, stable = largestStableScale(smoothness)](const Task& work) {
            work.report("Finding the largest safe a");
            return searchSafeScale(plan(), smoothness, iterations(), stable, work);
        });
}

Characteristic RowAnalyses::characteristicAround(std::size_t n) const {
    const RowGroup group = groupAround(plan().method(), n);
    if (group.count == 1)
        return characteristicAt(plan().method(), n);
    return *cached<Characteristic>(
        "group" + std::to_string(group.first), {},
        [&](const Task& work) { return characteristicOver(plan().method(), group, work); },
        Memo::usualCapacity, bytesOfCycle);
}

ClockReading RowAnalyses::clock() const {
    ClockReading reading =
        *cached<ClockReading>("clock", inputsOf(0, {iterations()}), [this](const Task& work) {
            return readClock(plan().method().withScale(1), iterations(), work);
        });
    reading.own *= plan().method().scale();
    reading.scheduled *= plan().method().scale();
    return reading;
}

Vector LinearAnalyses::worstCases(double smoothness, const std::vector<std::size_t>& stops) const {
    const Method method = atUnitSmoothness(smoothness);
    Vector worst = *cached<Vector>("W", inputsOf(method.scale(), stops), [&](const Task& work) {
        work.report("Finding the worst case");
        return stepscope::worstCases(method, 1, stops, work);
    });
    for (double& value : worst)
        value *= smoothness;
    return worst;
}

Vector LinearAnalyses::peakGrowths(double smoothness, const std::vector<std::size_t>& stops) const {
    const Method method = atUnitSmoothness(smoothness);
    return *cached<Vector>("G", inputsOf(method.scale(), stops), [&](const Task& work) {
        work.report("Finding the peak growth");
        return stepscope::peakGrowths(method, 1, stops, work);
    });
}

std::shared_ptr<const Guarantee> ConvexAnalysis::guarantee() const {
    // A view needs one for each of its points.
    static constexpr std::size_t capacity = 16 * Memo::usualCapacity;
    const Method method = atUnitSmoothness(smoothness_);
    const Vector inputs{
        method.scale(),  static_cast<double>(spec_.iterations), static_cast<double>(spec_.criterion),
        spec_.convexity, static_cast<double>(spec_.start),      spec_.term ? 1.0 : 0.0};
    return cached<Guarantee>(
        "C", inputs, [&](const Task& work) { return guaranteeOf(method, spec_, work); }, capacity,
        bytesOfGuarantee);
}

Capability<LinearAnalyses> RunAnalyses::linear() const {
    if (const auto& linear = capabilitiesOf(plan().method()).linear; !linear)
        return linear.lack();
    return LinearAnalyses(*this);
}

Capability<LinearAnalyses> RunAnalyses::linearAsRun() const {
    if (restarts())
        return Lack{"the run restarts when f tells it to, and so is not a linear method"};
    return linear();
}

Capability<RowAnalyses> RunAnalyses::rows() const {
    if (const auto& rows = capabilitiesOf(plan().method()).rows; !rows)
        return rows.lack();
    return RowAnalyses(*this);
}

Capability<ConvexAnalysis> RunAnalyses::convex(double smoothness, const WorstCaseSpec& spec) const {
    const Method& method = plan().method();
    if (const auto linear = linearAsRun(); !linear)
        return linear.lack();
    if (const double reach = smoothness * method.scale(); !(reach > 0 && reach < infinity))
        return Lack{"La is " + roundedText(reach) + ", and must be a finite number greater than 0"};
    if (rowsKeepingMinimiser(method, spec.iterations, task()) < spec.iterations)
        return Lack{"the method moves off a minimiser (its order is below 0)"};
    if (const std::string fault = faultOfImplicitSteps(method, spec.iterations); !fault.empty())
        return Lack{fault};
    if (spec.criterion == Criterion::Distance && !minimiserIsNear(spec))
        return Lack{
            "without strong convexity, a start with a small gap may be any distance from the minimiser"};
    if (const std::string reason = spec.term ? whyNoCompositeCase(method, spec, task()) : ""; !reason.empty())
        return Lack{reason};
    return ConvexAnalysis(*this, smoothness, spec);
}

Capability<OwnEquation> RunAnalyses::ownEquation() const {
    if (const auto found = rows(); !found)
        return found.lack();
    if (plan().readsIterations())
        return Lack{"the method is made for one N"};
    return ownEquationOf(plan().method(), *limit(), task());
}

Capability<double> RunAnalyses::noiseGain(double smoothness) const {
    if (const auto linear = linearAsRun(); !linear)
        return linear.lack();
    if (plan().method().implicit())
        return Lack{"its implicit step needs exact gradients"};
    if (iterations() > mostNoiseIterations)
        return Lack{"it is worked out only for runs of up to " + countText(mostNoiseIterations, "iteration")};
    const Method method = atUnitSmoothness(smoothness);
    return *cached<double>("noise", inputsOf(method.scale(), {iterations()}), [&](const Task& work) {
        return NoiseResponse(method, iterations(), work).gain(1);
    }) / smoothness;
}

std::string RunAnalyses::whyNot(Need need) const {
    switch (need) {
    case Need::Linearity:
        return linear().whyNot();
    case Need::Rows:
        return rows().whyNot();
    case Need::Nothing:
        break;
    }
    return {};
}

} // namespace stepscope
