#include "core/experiment/run_analyses.h"

#include "core/analysis/worst_case.h"
#include "core/base/parallel.h"

#include <cmath>

namespace stepscope {
namespace {

Vector inputsOf(double first, const std::vector<std::size_t>& stops) {
    Vector inputs{first};
    inputs.insert(inputs.end(), stops.begin(), stops.end());
    return inputs;
}

} // namespace

const Memo& analysisCache() {
    static const Memo cache;
    return cache;
}

void forgetAnalyses() {
    analysisCache().clear();
}

RunAnalyses::RunAnalyses(const Plan& plan, std::size_t iterations, const Task& task)
    : plan_(plan), iterations_(iterations), task_(task), rowsKey_(plan.rowsKey()) {}

template <class T, class Compute>
std::shared_ptr<const T> RunAnalyses::cached(const std::string& name, const Vector& inputs,
                                             const Compute& compute) const {
    // Several analyses share a type.
    return analysisCache().get<T>(name + valueText(inputs) + rowsKey_, task_, compute,
                                  4 * Memo::usualCapacity);
}

Method RunAnalyses::atUnitSmoothness(double smoothness) const {
    // L·(1/L) may miss 1 by a rounding that differs from one objective to the next.
    return plan_.method().withScale(rounded(smoothness * plan_.method().scale(), 15));
}

std::shared_ptr<const Limit> RunAnalyses::limit() const {
    return cached<Limit>("limit", {}, [this](const Task& task) { return limitOf(plan_.method(), task); });
}

ZeroStability RunAnalyses::zeroStability() const {
    return *cached<ZeroStability>("zero", {}, [this, limit = limit()](const Task& task) {
        return stepscope::zeroStability(plan_.method(), *limit, task);
    });
}

Vector RunAnalyses::disturbanceBounds(const std::vector<std::size_t>& starts) const {
    return *cached<Vector>("Z", inputsOf(0, starts), [&, verdict = zeroStability()](const Task& task) {
        Vector bounds(starts.size());
        parallelFor(starts.size(), [&](std::size_t i) {
            bounds[i] = companionProducts(plan_.method(), starts[i], verdict, task).bound;
        });
        return bounds;
    });
}

std::optional<Certificate> RunAnalyses::certificate(double smoothness) const {
    const Method method = atUnitSmoothness(smoothness);
    auto certificate = *cached<std::optional<Certificate>>(
        "certificate", inputsOf(method.scale(), {iterations_}),
        [&](const Task& task) { return certify(method, 1, iterations_, task); });
    if (certificate)
        certificate->rateConstant *= smoothness;
    return certificate;
}

Report RunAnalyses::report(double smoothness) const {
    const Method& method = plan_.method();
    const Limit& limit = plan_.limit(task_);
    const Vector horizon = inputsOf(0, {iterations_});
    const double wedge = limit.exists() ? wedgeAngle(limit.characteristic) : notANumber;
    return {.order = *cached<Order>("order", horizon,
                                    [&](const Task& task) { return orderOf(method, iterations_, task); }),
            .limit = limit,
            .zeroStability = zeroStability(),
            .absoluteStability = absoluteStability(limit, smoothness * method.scale()),
            .stableReach = stableReach(limit),
            .wedgeDegrees = std::isnan(wedge) ? std::nullopt : std::optional(wedge),
            .certificate = certificate(smoothness),
            .canMove = *cached<bool>("moves", horizon, [&] {
                return iterations_ > 0 ? canMove(method, iterations_) : canMove(method);
            })};
}

Growth RunAnalyses::growth(double smoothness) const {
    const Method method = atUnitSmoothness(smoothness);
    return *cached<Growth>("growth", inputsOf(method.scale(), {iterations_}), [&](const Task& task) {
        task.report("Finding the outlook");
        return growthOf(method, 1, iterations_, task);
    });
}

Outlook RunAnalyses::outlook(double smoothness) const {
    return outlookOf(growth(smoothness), restarts());
}

double RunAnalyses::allowedReach() const {
    const double most = stableReach(plan_.limit(task_)).value_or(infinity);
    return *cached<double>("reach", inputsOf(restarts() ? 1 : 0, {iterations_}), [&](const Task& task) {
        return most == 0 ? 0 : safeReach(plan_.method(), iterations_, restarts(), most, task);
    });
}

ClockReading RunAnalyses::clock() const {
    ClockReading reading =
        *cached<ClockReading>("clock", inputsOf(0, {iterations_}), [this](const Task& task) {
            return readClock(plan_.method().withScale(1), iterations_, task);
        });
    reading.own *= plan_.method().scale();
    reading.scheduled *= plan_.method().scale();
    return reading;
}

Vector RunAnalyses::worstCases(double smoothness, const std::vector<std::size_t>& stops) const {
    const Method method = atUnitSmoothness(smoothness);
    Vector worst = *cached<Vector>("W", inputsOf(method.scale(), stops), [&](const Task& task) {
        task.report("Finding the worst case");
        return stepscope::worstCases(method, 1, stops, task);
    });
    for (double& value : worst)
        value *= smoothness;
    return worst;
}

Vector RunAnalyses::peakGrowths(double smoothness, const std::vector<std::size_t>& stops) const {
    const Method method = atUnitSmoothness(smoothness);
    return *cached<Vector>("G", inputsOf(method.scale(), stops), [&](const Task& task) {
        task.report("Finding the peak growth");
        return stepscope::peakGrowths(method, 1, stops, task);
    });
}

std::string RunAnalyses::whyNoGuarantee(double smoothness, std::size_t iterations) const {
    if (restarts())
        return "the run restarts, and so is not a linear method";
    if (const double reach = smoothness * plan_.method().scale(); !(reach > 0 && reach < infinity))
        return "La is " + roundedText(reach) + ", and must be a finite number greater than 0";
    return stepscope::whyNoGuarantee(plan_.method(), iterations);
}

std::shared_ptr<const Guarantee> RunAnalyses::guarantee(double smoothness, const Question& question) const {
    // A view needs one for each of its points.
    static constexpr std::size_t capacity = 16 * Memo::usualCapacity;
    const Method method = atUnitSmoothness(smoothness);
    const Vector inputs{method.scale(), static_cast<double>(question.iterations),
                        static_cast<double>(question.criterion), question.convexity};
    return analysisCache().get<Guarantee>(
        valueText(inputs) + rowsKey_, task_,
        [&](const Task& task) { return guaranteeOf(method, question, task); }, capacity);
}

} // namespace stepscope
