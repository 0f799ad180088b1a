// On f = λx²/2 a linear method is a linear recurrence. If its limit has a root outside the unit circle,
// nearly every start grows for ever. Growth that the limit does not have ends at some n, and is no failure.
#include "core/proof/counterexample.h"

#include "core/analysis/absolute_stability.h"
#include "core/analysis/cycle.h"
#include "core/proof/exact.h"
#include "core/solver/driver.h"
#include "core/solver/oracles.h"
#include "core/solver/solver.h"

#include <algorithm>

namespace stepscope::proof {
namespace {

/// The Schur–Cohn test in rational arithmetic, since rounding cannot tell a root on the circle from one
/// beside it.
bool hasAllRootsInside(const TailRow& row, double lambda) {
    Rationals polynomial;
    Rational newest = -1;
    for (std::size_t j = 0; j < row.alpha.size(); ++j) {
        const Rational alpha = j + 1 < row.alpha.size() ? Rational(row.alpha[j]) : newest;
        newest -= alpha;
        polynomial.emplace_back(alpha + Rational(lambda) * row.gamma[j]);
    }
    polynomial.emplace_back(1 + Rational(lambda) * row.implicit);
    while (polynomial.size() > 1) {
        const Rational ratio = polynomial.front() / polynomial.back();
        if (abs(ratio) >= 1)
            return false;
        Rationals reduced;
        for (std::size_t j = 1; j < polynomial.size(); ++j)
            reduced.emplace_back(polynomial[j] - ratio * polynomial[polynomial.size() - 1 - j]);
        polynomial = std::move(reduced);
    }
    return true;
}

} // namespace

SlopeRun runOnSlopes(const FailureSearch& search, double right, double left, std::size_t iterations,
                     Restart restart) {
    // Without rounding, a second run from another start is a multiple of the first. Growth that comes from
    // rounding, as in the difference of two huge vectors that should be equal, is different in each.
    static constexpr double otherStart = 0.7310585786300049;
    static constexpr double mostParting = 1e-4;
    const Vector start{1, otherStart};
    FunctionOracle slopes(
        [&](Evaluation& at) {
            for (std::size_t i = 0; i < start.size(); ++i)
                at.gradient[i] = at.point[i] * (at.point[i] > 0 ? right : left);
            at.value = at.point[0] * at.gradient[0] / 2;
        },
        {}, calculusOfSlopes(right, left));
    Driver driver(search.method, slopes, {.start = start, .restart = restart, .asAnalysed = true});
    SlopeRun result;
    double largest = 0;
    for (std::size_t n = 0; n <= iterations; ++n) {
        search.task.throwIfCancelled();
        const Evaluation& measured = *driver.ask();
        largest = std::max(largest, std::abs(measured.point[0]));
        if (!(std::abs(measured.point[0] - (measured.point[1] / otherStart)) <= mostParting * largest &&
              largest < infinity))
            return {};
        if (measured.value - (right / 2) > divergentRise) {
            result.divergesAt = n;
            break;
        }
        if (const std::size_t quarter = 4 * n / (iterations + 1); quarter % 2 == 1) {
            double& peak = quarter == 1 ? result.early : result.late;
            peak = std::max(peak, 2 * measured.value / right);
        }
        driver.advance();
    }
    return result;
}

std::optional<Counterexample> divergenceOn(const FailureSearch& search, double right, double left,
                                           std::size_t iterations, Restart restart) {
    const auto at = runOnSlopes(search, right, left, iterations, restart).divergesAt;
    if (!at)
        return std::nullopt;
    // With another L the roundings differ, and the run may take a little longer.
    const auto enough = static_cast<std::size_t>(rounded((1.25 * static_cast<double>(*at)) + 10, 2));
    return Counterexample{right == left ? Counterexample::Kind::Quadratic : Counterexample::Kind::TwoSlopes,
                          enough, at, right, left};
}

WorstEigenvalue worstEigenvalue(const Characteristic& limit, double scale, double convexity) {
    static constexpr double beyondEnd = 1.0001;
    Vector lambdas = Interval{convexity, 1}.samples(limit.cycle ? 257 : 65);
    // A period can be unstable in a band that is narrower than the grid.
    if (limit.cycle)
        lambdas.push_back(-limit.cycle->left / scale * beyondEnd);
    WorstEigenvalue worst;
    for (const double sample : lambdas) {
        if (!(sample > 0 && sample >= convexity && sample <= 1))
            continue;
        const double lambda = std::max(rounded(sample, 6), convexity);
        if (const double modulus = rootModulus(limit, -lambda * scale); modulus >= worst.modulus)
            worst = {lambda, modulus};
    }
    return worst;
}

std::optional<Counterexample> failingQuadratic(const FailureSearch& search, const Tail& tail,
                                               const WorstEigenvalue& worst) {
    // A run that does not fall keeps at least this share of its peak, and of its first f.
    static constexpr double steady = 0.99;
    static constexpr double visible = 1e-3;
    static constexpr std::size_t steadyIterations = 4000;
    if (worst.modulus > 1 + doubleRootSplit) {
        // An early row may happen to put this very λ at the minimiser.
        const double beside = rounded(worst.lambda + ((worst.lambda < 0.5 ? 1e-5 : -1e-5) * worst.lambda), 6);
        for (const double lambda : {worst.lambda, std::max(beside, search.convexity)})
            if (auto found = divergenceOn(search, lambda, lambda, search.mostIterations))
                return found;
        if (const SlopeRun run = runOnSlopes(search, worst.lambda, worst.lambda, search.mostIterations);
            run.late > std::max(run.early, 1.0))
            return Counterexample{
                .iterations = search.mostIterations, .right = worst.lambda, .left = worst.lambda};
    }
    if (!tail.constant() || worst.modulus < 1 - doubleRootSplit)
        return std::nullopt;
    for (const double lambda : {1.0, worst.lambda}) {
        if (hasAllRootsInside(tail.rows.front(), lambda))
            continue;
        const SlopeRun run = runOnSlopes(search, lambda, lambda, steadyIterations);
        if (!run.divergesAt && run.late > std::max(steady * run.early, visible))
            return Counterexample{.iterations = steadyIterations, .right = lambda, .left = lambda};
    }
    return std::nullopt;
}

std::optional<Counterexample> quadraticForGrowingSteps(const FailureSearch& search) {
    // No simple fraction, which a step might hit exactly.
    const double lambda = std::max(0.987654, search.convexity);
    return divergenceOn(search, lambda, lambda, search.mostIterations);
}

} // namespace stepscope::proof
