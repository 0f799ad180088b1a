// A lower bound is what the method really reaches on a function of the class. The solver's Gram matrix is
// factored into vectors, and `Interpolant` makes a function from them that is in the class whatever they are.
// If the solver's data was a little wrong, the run only reaches a little less.
//
// The notation is that of estimation.h: f = q‖x‖²/2 + (1 − q)h and u_i = ∇h(x_i), with the corners
// z_i = x_i − u_i and the heights φ_i = h_i − ‖u_i‖²/2. A triple is a point with its gradient and its value.
#include "core/guarantee/witness.h"

#include "core/analysis/test_equations.h"
#include "core/base/invariant.h"
#include "core/guarantee/run_points.h"
#include "core/kernels/kernels.h"
#include "core/method/capabilities.h"
#include "core/numerics/eigenvalues.h"
#include "core/objective/composite.h"
#include "core/solver/oracles.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stepscope {
namespace {

/// The measure at a point whose gradient is in place.
double measureAt(const Evaluation& at, const WorstCaseSpec& spec, const ProximalTerm* term) {
    if (spec.criterion == Criterion::Gap)
        return term != nullptr ? at.value + term->value(at.point) : at.value;
    if (spec.criterion == Criterion::Distance)
        return kernels::dot(at.point, at.point);
    Vector mapping(at.gradient.begin(), at.gradient.end());
    Vector scratch(mapping.size());
    if (term != nullptr)
        gradientMapping(*term, at, 1, mapping, scratch);
    return kernels::dot(mapping, mapping);
}

/// Runs the method on the witness's function, and fills in its value. Under a term, r is the largest of 0 and
/// the witness's planes.
Witness runOn(const Method& method, const WorstCaseSpec& spec, Witness witness, const Task& task) {
    const Interpolant objective(witness.function);
    const Vector start = objective.defaultStart();
    if (spec.term) {
        witness.term.slopes.resize(witness.term.slopes.size() + start.size());
        witness.term.offsets.push_back(0);
    }
    const TermPointer term = spec.term ? largestOf(witness.term) : nullptr;
    double last = 0;
    std::optional<double> firstValue;
    const Prox prox = [&](std::span<double> v, double t) {
        if (!std::isnan(last))
            term->prox(v, t);
    };
    followRun(
        method, spec.iterations, start, spec.term ? prox : Prox(),
        [&](Evaluation at, std::size_t iteration) {
            task.throwIfCancelled();
            if (std::isnan(last))
                return;
            at.value = std::isnan(at.point[0]) ? notANumber : objective.evaluate(at.point, at.gradient);
            firstValue = firstValue.value_or(at.value);
            if (!std::isfinite(at.value))
                last = notANumber;
            else if (iteration == spec.iterations)
                last = measureAt(at, spec, term.get());
        },
        calculusOf(objective, task));
    witness.value =
        last / (spec.start == StartBound::Gap ? firstValue.value_or(0) : kernels::dot(start, start));
    return witness;
}

/// Adds the triple of f at x, from the gradient u and the height of its convex part h.
void addTriple(Triples& triples, const Vector& x, const Vector& u, double height) {
    const double q = triples.strongConvexity;
    for (std::size_t k = 0; k < x.size(); ++k) {
        triples.points.push_back(x[k]);
        triples.gradients.push_back(q * x[k] + (1 - q) * u[k]);
    }
    // `Interpolant` subtracts these terms again. The margin covers the roundings of both sums, so that no
    // height comes out below the minimiser's 0.
    const double value = q * kernels::dot(x, x) / 2 + (1 - q) * (height + kernels::dot(u, u) / 2);
    triples.values.push_back(value * (1 + 16 * epsilon));
}

void addMinimiser(Triples& triples) {
    addTriple(triples, Vector(triples.dimension), Vector(triples.dimension), 0);
}

/// Vectors for (x_0, u_0, …, u_N), and the heights that go with them.
struct Realisation {
    std::vector<Vector> basis;
    Vector heights;

    [[nodiscard]] Vector point(const Vector& coefficients) const {
        Vector x(basis.front().size());
        for (std::size_t j = 0; j < basis.size(); ++j) {
            const kernels::Term term{coefficients[j], basis[j].data()};
            kernels::combine(x, 1, x.data(), {}, {&term, 1});
        }
        return x;
    }

    /// ‖x_0‖², or f_0.
    [[nodiscard]] double startSize(const WorstCaseSpec& spec) const {
        const double q = spec.convexity;
        const double squared = kernels::dot(basis[0], basis[0]);
        return spec.start == StartBound::Distance
                   ? squared
                   : (q * squared / 2) + ((1 - q) * (heights[0] + (kernels::dot(basis[1], basis[1]) / 2)));
    }
};

/// Vectors in `rank` dimensions whose inner products are nearly the Gram matrix. They come from its largest
/// eigenvalues.
Realisation truncated(const EigenBasis& factors, std::size_t rank, const GramData& data) {
    const std::size_t order = data.scales.size();
    STEPSCOPE_ASSERT(rank >= 1 && rank <= order && factors.values[order - rank] > 0);
    Realisation result{std::vector(order, Vector(rank)), data.heights};
    for (std::size_t k = 0; k < rank; ++k) {
        const std::span<const double> direction = factors.vector(order - 1 - k);
        const double length = std::copysign(std::sqrt(factors.values[order - 1 - k]), direction[0]);
        for (std::size_t j = 0; j < order; ++j)
            result.basis[j][k] = data.scales[j] * length * direction[j];
    }
    return result;
}

/// If only f_0 is bounded and q = 0, the program does not say where the minimiser is. So this adds a
/// coordinate along which f has a slight constant slope ε, and puts the start so far along it that the origin
/// can be the minimiser. That needs φ_j ≤ ⟨u_j, z_j⟩ for each j.
void addDistantMinimiser(Realisation& data, const std::vector<Vector>& points, const WorstCaseSpec& spec) {
    static constexpr double addedShareOfGap = 1e-6;
    // In the new coordinate, z_j lies ε·travel_j from x_0.
    Vector travels;
    for (const Vector& point : points)
        travels.push_back(std::accumulate(point.begin() + 1, point.end(), -1.0));
    const double farthest = std::ranges::min(travels);
    const double slopeSquared = addedShareOfGap * data.startSize(spec) / -farthest;
    double needed = 0;
    for (std::size_t j = 0; j < points.size(); ++j) {
        const Vector& u = data.basis[j + 1];
        data.heights[j] += slopeSquared * (travels[j] - farthest);
        needed = std::max(needed, data.heights[j] - kernels::dot(u, data.point(points[j])) +
                                      kernels::dot(u, u) - (slopeSquared * travels[j]));
    }
    for (Vector& vector : data.basis)
        vector.push_back(std::sqrt(slopeSquared));
    data.basis[0].back() = 2 * needed / std::sqrt(slopeSquared);
}

/// The data of f and of r, scaled so that ‖x_0‖² or f_0, whichever is bounded, is 1.
Witness functionsOf(Realisation data, const RunPoints& run, const WorstCaseSpec& spec) {
    const std::vector<Vector>& points = run.points;
    if (!minimiserIsNear(spec))
        addDistantMinimiser(data, points, spec);
    const double startSize = data.startSize(spec);
    for (Vector& vector : data.basis)
        kernels::combine(vector, 1 / std::sqrt(startSize), vector.data(), {}, {});
    Triples triples{.dimension = data.basis.front().size(), .strongConvexity = spec.convexity};
    for (std::size_t i = run.ofTerm; i < points.size(); ++i)
        addTriple(triples, data.point(points[i]), data.basis[i + 1], data.heights[i] / startSize);
    addMinimiser(triples);
    // The tangent planes of r. None may pass above 0 at the minimiser.
    Planes planes;
    for (std::size_t i = 0; i < run.ofTerm; ++i) {
        const Vector& slope = data.basis[i + 1];
        planes.slopes.insert(planes.slopes.end(), slope.begin(), slope.end());
        planes.offsets.push_back(
            std::min((data.heights[i] / startSize) - kernels::dot(slope, data.point(points[i])), 0.0));
    }
    return {.function = std::move(triples), .term = std::move(planes)};
}

} // namespace

double weightOnQuadratic(const WorstCaseSpec& spec, double lambda) {
    const std::array fromDistance{lambda / 2, lambda * lambda, 1.0};
    const std::array fromGap{1.0, 2 * lambda, 2 / lambda};
    return (spec.start == StartBound::Gap ? fromGap : fromDistance)[static_cast<std::size_t>(spec.criterion)];
}

Vector pointsOnQuadratic(const Method& method, double lambda, std::size_t iterations) {
    Vector points;
    followRun(
        method, iterations, {1}, {},
        [&](const Evaluation& at, std::size_t) {
            at.gradient[0] = lambda * points.emplace_back(at.point[0]);
        },
        calculusOfSlopes(lambda, lambda));
    return points;
}

Witness witnessFrom(const Method& method, const WorstCaseSpec& spec, const GramData& data, const Task& task) {
    const std::size_t order = data.scales.size();
    const EigenBasis factors = eigenBasis(
        [&](std::span<const double> in, std::span<double> out) {
            for (std::size_t j = 0; j < order; ++j)
                out[j] = kernels::dot(in, std::span(data.gram).subspan(j * order, order));
        },
        order);
    const auto full = static_cast<std::size_t>(
        std::ranges::count_if(factors.values, [](double value) { return value > 0; }));
    if (full == 0)
        return {};
    const RunPoints run = runPointsOf(method, spec);
    const auto withRank = [&](std::size_t rank) {
        return runOn(method, spec, functionsOf(truncated(factors, rank, data), run, spec), task);
    };
    const Witness whole = withRank(full);
    for (std::size_t rank = 1; rank < full; rank += 1 + (rank / 6))
        if (Witness smaller = withRank(rank); smaller.value >= whole.value * (1 - lossForFewerDimensions)) {
            smaller.whole = whole.value;
            return smaller;
        }
    return whole.value >= 0 ? whole : Witness();
}

Witness quadraticWitness(const Method& method, const WorstCaseSpec& spec, const Task& task) {
    const double scale = method.scale();
    const double q = spec.convexity;
    const TestEquations equations(method, spec.iterations, task);
    // A "reach" is λa, the curvature times the method's scale. The worst one is found on a grid.
    const ReachGrid grid({q * scale, scale}, spec.iterations, 0);
    const Measure measure = [&](double reach, const Response& response) {
        const double factor = weightOnQuadratic(spec, reach / scale);
        return factor == 0 ? 0 : response.size(factor, 2);
    };
    const auto [reach, worst] = grid.summit(equations, equations.responses(grid.reaches(), spec.iterations),
                                            spec.iterations, measure, 16);

    // The witness holds the triples of λx²/2 at the points that the method visits on it. A start with f_0 = 1
    // needs λ > 0, and this least λ changes no digit that is shown.
    static constexpr double leastCurvature = 1e-14;
    static constexpr double largestPoint = 1e150; // Its square is still a double.
    const double lambda = std::clamp(reach / scale, minimiserIsNear(spec) ? q : leastCurvature, 1.0);
    const double start = spec.start == StartBound::Gap ? std::sqrt(2 / lambda) : 1;
    const double share = (lambda - q) / (1 - q);
    Triples triples{.strongConvexity = q};
    for (const double fromOne : pointsOnQuadratic(method, lambda, spec.iterations))
        if (const double x = start * fromOne; std::abs(x) < largestPoint)
            addTriple(triples, {x}, {share * x}, share * (1 - share) * x * x / 2);
    addMinimiser(triples);
    Witness witness = runOn(method, spec, {.function = std::move(triples)}, task);
    witness.quadratic = spec.term && (measuresOutput(method) || capabilitiesOf(method).run->startWithProx)
                            ? notANumber
                            : worst;
    if (std::isnan(witness.value))
        witness.value = worst == infinity ? infinity : 0;
    return witness;
}

} // namespace stepscope
