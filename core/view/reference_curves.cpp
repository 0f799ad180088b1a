#include "core/view/reference_curves.h"

#include "core/analysis/noise.h"
#include "core/view/hessian.h"

namespace stepscope {
namespace {

/// A run may touch its bound, and rounding may then put it just above.
constexpr double boundRounding = 1e-9;

/// Whether the problem is one that a bound covers, and R is known.
bool admitsBounds(const ViewInput& input, const Minimum& minimum) {
    return !minimum.point.empty() && input.problem.convexity(input.task) == Convexity::Convex &&
           !input.problem.smoothnessIsAssumed(input.task);
}

double squaredDistanceFromStart(const Problem& problem, const Minimum& minimum) {
    double sum = 0;
    for (std::size_t i = 0; i < minimum.point.size(); ++i)
        sum += std::pow(problem.start()[i] - minimum.point[i], 2);
    return sum;
}

/// A given f* may be too low, and an L that holds near the minimiser may not hold along the run.
bool exceedsBound(double value, const Minimum& minimum, double bound) {
    return value - minimum.value > (bound * (1 + boundRounding)) + (64 * epsilon * std::abs(value));
}

} // namespace

std::optional<Vector> boundOfTheorem(const ViewInput& input, const ShownRun& shown,
                                     const theorem::Theorem& found, const Minimum& minimum,
                                     const std::vector<std::size_t>& iterations) {
    const bool ofDistance = found.measure == theorem::Measure::Distance;
    if (!admitsBounds(input, minimum) || (ofDistance && found.term))
        return std::nullopt;
    const double smoothness = input.problem.trustedSmoothness(input.task);
    const auto bound =
        found.boundFor(smoothness, std::sqrt(squaredDistanceFromStart(input.problem, minimum)));
    // Below the rounding of f, a bound would only stretch the axis.
    const double least = epsilon * epsilon * std::abs(shown.rows.value[0] - minimum.value);
    Vector bounds;
    for (const std::size_t n : iterations) {
        // The gap is at most L/2 times the squared distance.
        const double gap = bound(static_cast<double>(n)) * (ofDistance ? smoothness / 2 : 1);
        bounds.push_back(n > 0 && gap > least ? gap : infinity);
        if (found.measure == theorem::Measure::Gap &&
            exceedsBound(shown.rows.value[n], minimum, bounds.back()))
            return std::nullopt;
    }
    return bounds;
}

std::optional<Vector> certifiedBound(const ViewInput& input, const ShownRun& shown, const Minimum& minimum,
                                     const std::vector<std::size_t>& iterations) {
    const Problem& problem = input.problem;
    const auto rows = shown.analyses(input.task).rows();
    const auto momentum = rows ? momentumOf(shown.method()) : std::nullopt;
    if (!momentum || measuresOutput(shown.method()) || shown.plan->restart() != Restart::None ||
        !admitsBounds(input, minimum) || problem.term() != nullptr)
        return std::nullopt;
    const auto certificate = rows->certificate(input.smoothness());
    if (!certificate || certificate->failedCondition)
        return std::nullopt;
    const double distanceSquared = squaredDistanceFromStart(problem, minimum);
    Vector bounds;
    for (const std::size_t iteration : iterations) {
        // Iteration i is the point x[i+1].
        const double weight =
            quickLyapunovTerms(shown.method(), *momentum, 1, static_cast<double>(iteration + 1)).weight;
        bounds.push_back(weight > 0 ? certificate->r * certificate->r * distanceSquared / (2 * weight)
                                    : infinity);
        if (exceedsBound(shown.rows.value[iteration], minimum, bounds.back()))
            return std::nullopt;
    }
    return bounds;
}

Series exactFlow(const ViewInput& input, const Minimum& minimum, const Vector& times, bool gradientNorm) {
    const auto modes = input.problem.memo().get<ErrorModes>(
        "start", input.task, [&] { return errorModes(input, input.problem.start(), minimum.point); });
    Series flow{.name = "gradient flow",
                .pen = {ink::plain, Stroke::Dashed, 0.7},
                .legend = modes->estimated ? "gradient flow (Lanczos estimate)" : "exact gradient flow"};
    for (const double time : times) {
        double sum = 0;
        for (std::size_t i = 0; i < modes->sizes.size(); ++i) {
            const double lambda = std::max(modes->eigenvalues[i], 0.0);
            sum += (gradientNorm ? lambda * lambda : lambda / 2) *
                   std::pow(modes->sizes[i] * std::exp(-lambda * time), 2);
        }
        flow.points.push_back({time, gradientNorm ? std::sqrt(sum) : sum});
    }
    return flow;
}

std::shared_ptr<const Vector> expectedGaps(const ViewInput& input, const ShownRun& shown,
                                           const Minimum& minimum) {
    static constexpr double mostWork = 1e8;
    const Problem& problem = input.problem;
    const SolverOptions& options = shown.run->options();
    if (options.sampling.noise == 0 || options.sampling.batch > 0 || options.tolerance > 0 ||
        !problem.traits().quadratic || problem.term() != nullptr || minimum.point.empty() ||
        problem.dimension() > largestDenseDimension || options.iterations > mostNoiseIterations ||
        shown.run->leftOut() || shown.status.phase != RunRecord::Phase::Ended || shown.plan->hasHistory() ||
        !shown.analyses(input.task).linearAsRun())
        return nullptr;
    const auto modes = problem.memo().get<ErrorModes>(
        "start", input.task, [&] { return errorModes(input, problem.start(), minimum.point); });
    if (static_cast<double>(significantEigenvalues(modes->eigenvalues).size() * options.iterations) >
        mostWork)
        return nullptr;
    return problem.memo().get<Vector>("expected " + shown.key(), input.task, [&] {
        const NoiseResponse response(shown.method(), options.iterations, input.task);
        const double variance =
            std::pow(options.sampling.noise, 2) / static_cast<double>(problem.dimension());
        Vector gaps(options.iterations + 1);
        for (std::size_t i = 0; i < modes->sizes.size(); ++i)
            if (modes->eigenvalues[i] > eigenvalueNoise * modes->eigenvalues.back())
                response.addExpectedGaps(modes->eigenvalues[i], std::pow(modes->sizes[i], 2), variance, gaps);
        return gaps;
    });
}

std::vector<Series> slopeGuides(Point from, const Interval& range) {
    std::vector<Series> guides{{.pen = {ink::muted, Stroke::Dotted, 0.7}, .legend = "1/n"},
                               {.pen = {ink::muted, Stroke::Dashed, 0.7}, .legend = "1/n²"}};
    for (const double n : {std::max(range.low, from.x), range.high}) {
        guides[0].points.push_back({n, from.y * from.x / n});
        guides[1].points.push_back({n, from.y * std::pow(from.x / n, 2)});
    }
    return guides;
}

} // namespace stepscope
