#include "core/guarantee/witness.h"

#include "core/analysis/test_equations.h"
#include "core/guarantee/symbolic_run.h"
#include "core/kernels/kernels.h"
#include "core/numerics/eigenvalues.h"
#include "core/solver/stepper.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// Hands `visit` the points of the gradients and then the one that is measured, to fill in their gradients.
/// It steps by itself, since `solve` would end the run as diverged once f has risen by 1e12.
void follow(const Method& method, std::size_t iterations, const Vector& start,
            const std::function<void(const Evaluation&)>& visit) {
    const auto run = startIteration(method, {.start = start, .asAnalysed = true});
    for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
        visit(run->pending());
        run->accept(run->pending());
        run->advance();
    }
    visit(run->output().value_or(run->pending()));
}

Witness runOn(const Method& method, const Question& question, Triples function, const Task& task) {
    const Interpolant objective(function);
    const Vector start = objective.defaultStart();
    double last = 0;
    follow(method, question.iterations, start, [&](const Evaluation& at) {
        task.throwIfCancelled();
        if (std::isnan(last))
            return;
        const double value = objective.evaluate(at.point, at.gradient);
        const std::span<const double> measured =
            question.criterion == Criterion::Gradient ? at.gradient : at.point;
        last = question.criterion == Criterion::Gap ? value : kernels::dot(measured, measured);
        if (!std::isfinite(value))
            last = notANumber;
    });
    return {last / kernels::dot(start, start), std::move(function)};
}

/// Adds the triple of f at x, from the gradient u and the height of its convex part h.
void addTriple(Triples& triples, const Vector& x, const Vector& u, double height) {
    const double q = triples.strongConvexity;
    for (std::size_t k = 0; k < x.size(); ++k) {
        triples.points.push_back(x[k]);
        triples.gradients.push_back(q * x[k] + (1 - q) * u[k]);
    }
    // A margin, so that no rounding can put a height below the minimiser's.
    const double value = q * kernels::dot(x, x) / 2 + (1 - q) * (height + kernels::dot(u, u) / 2);
    triples.values.push_back(value * (1 + 16 * epsilon));
}

void addMinimiser(Triples& triples) {
    addTriple(triples, Vector(triples.dimension), Vector(triples.dimension), 0);
}

/// From the Gram matrix's leading eigenvectors.
Triples truncated(const EigenBasis& factors, std::size_t rank, const GramData& data,
                  const std::vector<Vector>& points, double convexity) {
    const std::size_t order = data.scales.size();
    std::vector basis(order, Vector(rank));
    for (std::size_t k = 0; k < rank; ++k) {
        const std::span<const double> direction = factors.vector(order - 1 - k);
        const double length = std::copysign(std::sqrt(factors.values[order - 1 - k]), direction[0]);
        for (std::size_t j = 0; j < order; ++j)
            basis[j][k] = data.scales[j] * length * direction[j];
    }
    const double distance = std::sqrt(kernels::dot(basis[0], basis[0]));
    for (Vector& vector : basis)
        kernels::combine(vector, 1 / distance, vector.data(), {}, {});
    Triples triples{.dimension = rank, .strongConvexity = convexity};
    for (std::size_t i = 0; i < points.size(); ++i) {
        Vector x(rank);
        for (std::size_t j = 0; j <= i; ++j) {
            const kernels::Term term{points[i][j], basis[j].data()};
            kernels::combine(x, 1, x.data(), {}, {&term, 1});
        }
        addTriple(triples, x, basis[i + 1], data.heights[i] / (distance * distance));
    }
    addMinimiser(triples);
    return triples;
}

} // namespace

Vector pointsOnQuadratic(const Method& method, double lambda, std::size_t iterations) {
    Vector points;
    follow(method, iterations, {1},
           [&](const Evaluation& at) { at.gradient[0] = lambda * points.emplace_back(at.point[0]); });
    return points;
}

Witness witnessFrom(const Method& method, const Question& question, const GramData& data, const Task& task) {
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
    const std::vector<Vector> points = symbolicRun<double>(method, question);
    const auto withRank = [&](std::size_t rank) {
        return runOn(method, question, truncated(factors, rank, data, points, question.convexity), task);
    };
    const Witness whole = withRank(full);
    for (std::size_t rank = 1; rank < full; rank += 1 + (rank / 6))
        if (Witness smaller = withRank(rank); smaller.value >= whole.value * (1 - lossForFewerDimensions)) {
            smaller.whole = whole.value;
            return smaller;
        }
    return whole.value >= 0 ? whole : Witness();
}

Witness quadraticWitness(const Method& method, const Question& question, const Task& task) {
    const double scale = method.scale();
    const double q = question.convexity;
    const TestEquations equations(method, question.iterations, task);
    const ReachGrid grid({q * scale, scale}, question.iterations, 0);
    const Measure measure = [&](double reach, const Response& response) {
        const double lambda = reach / scale;
        const std::array factors{lambda / 2, lambda * lambda, 1.0};
        const double factor = factors[static_cast<std::size_t>(question.criterion)];
        return factor == 0 ? 0 : response.size(factor, 2);
    };
    const auto [reach, worst] =
        grid.summit(equations, equations.responses(grid.reaches(), question.iterations), question.iterations,
                    measure, 16);

    // The triples of λx²/2 at the points that the method visits on it.
    const double lambda = std::clamp(reach / scale, q, 1.0);
    const double share = (lambda - q) / (1 - q);
    Triples triples{.strongConvexity = q};
    for (const double x : pointsOnQuadratic(method, lambda, question.iterations))
        if (std::abs(x) < 1e150)
            addTriple(triples, {x}, {share * x}, share * (1 - share) * x * x / 2);
    addMinimiser(triples);
    Witness witness = runOn(method, question, std::move(triples), task);
    witness.quadratic = worst;
    if (std::isnan(witness.value))
        witness.value = worst == infinity ? infinity : 0;
    return witness;
}

} // namespace stepscope
