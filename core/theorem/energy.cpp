#include "core/theorem/energy.h"

#include "core/kernels/kernels.h"
#include "core/objective/term.h"
#include "core/solver/oracles.h"
#include "core/theorem/exact_weights.h"

#include <utility>

namespace stepscope::theorem {
namespace {

/// The problem in the coordinates of energy.h.
class CentredProblem {
public:
    CentredProblem(const Problem& problem, const Task& task)
        : problem_(problem), centre_(problem.minimum(task).value().point), tilt_(centre_.size()),
          smoothness_(problem.trustedSmoothness(task)), least_(problem.objective().evaluate(centre_, tilt_)),
          calculus_(calculusOf(problem.objective(), task)) {}

    [[nodiscard]] Vector centred(Vector x) const {
        std::ranges::transform(x, centre_, x.begin(), std::minus());
        return x;
    }

    /// Moves the point to where the call's own slope takes it, and returns the value there.
    double answer(CallKind kind, double step, Vector& point, Vector& slope) {
        Vector x = placed(point, kind == CallKind::Prox ? -step / smoothness_ : 0);
        if (kind == CallKind::Implicit)
            calculus_.implicitStep(x, step / smoothness_);
        else if (kind == CallKind::Prox)
            problem_.term()->prox(x, step / smoothness_);
        const Vector before = std::exchange(point, kind == CallKind::Gradient ? point : centred(x));
        if (kind != CallKind::Prox)
            return smoothValue(point, slope);
        std::ranges::transform(before, point, slope.begin(),
                               [step](double from, double to) { return (from - to) / step; });
        return termValue(point);
    }

    [[nodiscard]] double gapAt(const Vector& point) const {
        Vector slope(point.size());
        return smoothValue(point, slope) + (problem_.term() != nullptr ? termValue(point) : 0);
    }

    [[nodiscard]] double smoothness() const { return smoothness_; }

private:
    [[nodiscard]] Vector placed(Vector point, double tilts = 0) const {
        for (std::size_t i = 0; i < point.size(); ++i)
            point[i] += centre_[i] + (tilts * tilt_[i]);
        return point;
    }

    double smoothValue(const Vector& point, Vector& slope) const {
        const double value = problem_.objective().evaluate(placed(point), slope);
        for (std::size_t i = 0; i < slope.size(); ++i)
            slope[i] = (slope[i] - tilt_[i]) / smoothness_;
        return (value - least_ - kernels::dot(tilt_, point)) / smoothness_;
    }

    [[nodiscard]] double termValue(const Vector& point) const {
        const ProximalTerm& term = *problem_.term();
        return (term.value(placed(point)) - term.value(centre_) + kernels::dot(tilt_, point)) / smoothness_;
    }

    const Problem& problem_;
    Vector centre_;
    Vector tilt_; ///< ∇f(x*).
    double smoothness_;
    double least_;
    Calculus calculus_;
};

/// With the slopes that the pass has so far.
Vector combinedIn(const RunPass& pass, const Vector& weights) {
    Vector sum(pass.vectors.front().size());
    std::vector<kernels::Term> terms;
    for (std::size_t j = 0; j < pass.vectors.size() + pass.slopes.size(); ++j)
        terms.push_back(
            {weights[j],
             (j < pass.vectors.size() ? pass.vectors[j] : pass.slopes[j - pass.vectors.size()]).data()});
    kernels::combine(sum, 0, sum.data(), {}, terms);
    return sum;
}

} // namespace

EnergyRecipe recipeFor(const Scheme& scheme) {
    EnergyRecipe recipe{.pass = [pass = scheme.pass](std::size_t n) {
        return pass.converted(
            [n](const Weight& weight) { return weightInPass(weight, static_cast<double>(n)); });
    }};
    for (const Weight& multiple : scheme.start)
        recipe.start.push_back(weightInPass(multiple, 0));
    return recipe;
}

EnergyCurve energyAlongRun(const EnergyRecipe& recipe, const Problem& problem, std::size_t iterations,
                           const Task& task) {
    CentredProblem centred(problem, task);
    const EnergyRecipe::Gap gapAt = [&centred](const Vector& point) { return centred.gapAt(point); };
    std::vector<Vector> vectors;
    for (const double multiple : recipe.start) {
        Vector& vector = vectors.emplace_back(centred.centred(problem.start()));
        kernels::combine(vector, multiple, vector.data(), {}, {});
    }
    EnergyCurve curve;
    std::deque<RunPass> passes;
    const std::size_t stages = recipe.pass(0).measured.size();
    for (std::size_t n = 0; n < (iterations / stages) + recipe.depth; ++n) {
        task.throwIfCancelled();
        const PassOf<double> weights = recipe.pass(n);
        RunPass& pass = passes.emplace_back(RunPass{std::exchange(vectors, {})});
        for (std::size_t call = 0; call < weights.kinds.size(); ++call) {
            Vector& point = pass.points.emplace_back(combinedIn(pass, weights.points[call]));
            pass.values.push_back(centred.answer(weights.kinds[call],
                                                 -weights.points[call][weights.inputs + call], point,
                                                 pass.slopes.emplace_back(point.size())));
        }
        for (const Vector& next : weights.next)
            vectors.push_back(combinedIn(pass, next));
        for (const Vector& measured : weights.measured)
            curve.gaps.push_back(centred.smoothness() * gapAt(combinedIn(pass, measured)));
        if (passes.size() < recipe.depth)
            continue;
        if (const double energy = recipe.value(n + 1 - recipe.depth, passes, gapAt); !std::isnan(energy)) {
            curve.iterations.push_back(static_cast<double>((n + 1 - recipe.depth) * stages));
            curve.energies.push_back(energy);
        }
        passes.pop_front();
    }
    return curve;
}

} // namespace stepscope::theorem
