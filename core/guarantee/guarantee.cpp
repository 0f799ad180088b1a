#include "core/guarantee/guarantee.h"

#include "core/analysis/order.h"
#include "core/guarantee/estimation.h"
#include "core/guarantee/proof.h"
#include "core/guarantee/symbolic_run.h"
#include "core/method/procedure.h"
#include "core/method/theta.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr int mostSolverSteps = 200;
constexpr int mostCentringSteps = 60;

bool withinRange(const Sizes& sizes) {
    return sizes.value < 1e240 &&
           std::ranges::all_of(sizes.heights, [](double height) { return height < 1e240; });
}

double errorOf(const Estimation& estimation) {
    return std::max(estimation.standing().gap, estimation.standing().infeasibility);
}

bool advance(Estimation& estimation, const Task& task) {
    // Far from a solution, what is violated says little about what will bind.
    if (estimation.standing().gap < 10)
        estimation.takeInViolated(estimation);
    return estimation.step(task);
}

std::unique_ptr<Estimation> roughlySolved(const Method& method, const Question& question, const Task& task);

/// For a method that does far worse than on any quadratic: how fast it grows over fewer iterations, carried
/// on.
Sizes extrapolated(const Method& method, const Question& question, Sizes sizes, const Task& task) {
    const std::size_t fewer = question.iterations * 2 / 3;
    const auto shorter = roughlySolved(method, {fewer, question.criterion, question.convexity}, task);
    if (!shorter)
        return sizes;
    const GramData data = shorter->data();
    // Strong convexity makes the gradients fall, so the growth is that of their excess over the quadratics'.
    Vector excess{1};
    for (std::size_t i = 1; i <= fewer; ++i)
        excess.push_back(
            std::max(excess.back(),
                     data.scales[i + 1] * std::sqrt(data.gram[(i + 1) * (fewer + 3)]) / sizes.slopes[i]));
    const std::size_t span = std::max<std::size_t>(fewer / 4, 3);
    const double rate = 1.05 * std::pow(excess.back() / excess[fewer - span], 1 / static_cast<double>(span));
    while (excess.size() <= question.iterations)
        excess.push_back(excess.back() * rate);
    for (std::size_t i = 0; i < excess.size(); ++i) {
        sizes.slopes[i] *= excess[i];
        sizes.heights[i] = std::max(sizes.heights[i], sizes.slopes[i] * sizes.slopes[i] / 2);
    }
    sizes.value = std::max(sizes.value, sizes.value * excess.back() * excess.back() / 10);
    return sizes;
}

/// Null if the numbers leave the range of a double.
std::unique_ptr<Estimation> roughlySolved(const Method& method, const Question& question, const Task& task) {
    Sizes sizes = sizesOnQuadratics(method, question);
    for (bool mayRescale = question.iterations >= 12; withinRange(sizes); mayRescale = false) {
        auto estimation =
            std::make_unique<Estimation>(symbolicRun<double>(method, question), question, sizes);
        const sdp::Standing& standing = estimation->standing();
        for (int step = 0; step < mostSolverSteps && !(mayRescale && step > 3 && standing.primal > 100);
             ++step) {
            if (errorOf(*estimation) < 0.3)
                return estimation;
            if (!advance(*estimation, task))
                break;
        }
        if (!mayRescale)
            return estimation;
        sizes = extrapolated(method, question, std::move(sizes), task);
    }
    return nullptr;
}

/// The best bounds so far.
class Bounds {
public:
    Bounds(const Method& method, const Question& question, const Task& task)
        : method_(method), question_(question), task_(task),
          witness_(quadraticWitness(method, question, task)), reached_(witness_.value),
          result_{.quadratic = witness_.quadratic} {}

    /// Solves the program as it stands to the end, where rounding sets in and any of the last steps may be
    /// the best.
    void finish(Estimation& estimation) {
        std::vector<std::vector<ProofWeight>> proofs{estimation.weights()};
        GramData data = estimation.data();
        std::optional<GramData> inner;
        double least = errorOf(estimation);
        for (int idle = 0;
             least > 3e-8 && idle < 5 && std::ssize(proofs) < mostSolverSteps && estimation.step(task_);) {
            proofs.push_back(estimation.weights());
            const double error = errorOf(estimation);
            idle = error > 0.9 * least ? idle + 1 : 0;
            if (error < least) {
                least = error;
                data = estimation.data();
            }
            if (estimation.inside())
                inner = estimation.data();
        }
        tryFunction(data);
        // The earlier steps are worse, but further inside.
        for (double later = infinity; !proofs.empty() && !within(1e-5); proofs.pop_back()) {
            const double bound = tryProof(std::move(proofs.back()));
            if (bound > later)
                break;
            later = bound;
        }
        // Where the best proof leaves no square over, as ITEM's does, every step falls short of a true one.
        // The central path is inside.
        if (result_.upper == infinity && least < 1e-5) {
            estimation.centre(2e-6 * estimation.standing().primal, mostCentringSteps, task_);
            tryProof(estimation.weights());
        }
        if (inner && !within(1e-4))
            tryFunction(*inner);
    }

    [[nodiscard]] bool within(double share) const {
        return result_.upper <= reached_ * (1 + share) && result_.upper < infinity;
    }

    Guarantee result() && {
        // The run has rounding errors that the proof has not. Beyond those, the function refutes the proof.
        if (reached_ > result_.upper * (1 + 1e-7)) {
            result_.upper = infinity;
            result_.proof.clear();
        }
        result_.lower = std::min(witness_.value, result_.upper);
        result_.function = std::move(witness_.function);
        return std::move(result_);
    }

private:
    double tryProof(std::vector<ProofWeight> proof) {
        const double bound = provedBound(method_, question_, proof, task_);
        if (bound < result_.upper) {
            result_.upper = bound;
            result_.proof = std::move(proof);
        }
        return bound;
    }

    void tryFunction(const GramData& data) {
        Witness found = witnessFrom(method_, question_, data, task_);
        reached_ = std::max({reached_, found.value, found.whole});
        const double enough = reached_ * (1 - lossForFewerDimensions);
        if (found.value > witness_.value * (1 + 1e-6) &&
            (witness_.value < enough || found.function.dimension <= witness_.function.dimension))
            witness_ = std::move(found);
    }

    const Method& method_;
    const Question& question_;
    const Task& task_;
    Witness witness_;
    double reached_; ///< On any function that was tried.
    Guarantee result_;
};

} // namespace

bool Guarantee::hasFunction(double smoothness) const {
    const auto inRange = [smoothness](double value) { return std::abs(value * smoothness) < 1e300; };
    return lower < 1e290 && std::ranges::all_of(function.values, inRange) &&
           std::ranges::all_of(function.gradients, inRange);
}

std::string whyNoGuarantee(const Method& method, std::size_t iterations) {
    if (std::string reason = whyNotAnalysed(method, Need::Linearity); !reason.empty())
        return reason;
    if (method.implicit())
        return "the method is implicit";
    if (rowsKeepingMinimiser(method, iterations, Task::unwatched()) < iterations)
        return "the method moves off a minimiser (its order is below 0)";
    return {};
}

Guarantee guaranteeOf(const Method& method, const Question& question, const Task& task) {
    static constexpr int mostRounds = 8;
    Bounds bounds(method, question, task);
    const auto estimation = roughlySolved(method, question, task);
    for (int step = 0; estimation && step < mostSolverSteps && estimation->standing().gap > 1e-3; ++step)
        if (!advance(*estimation, task))
            break;
    // So near a solution, a new inequality would stall the solver. So a copy goes on, and finds what is still
    // missing.
    for (int round = 0; estimation && round < mostRounds; ++round) {
        Estimation copy = *estimation;
        bounds.finish(copy);
        if (bounds.within(1e-5) || (copy.violation() < 1e-7 && bounds.within(1e-4)) ||
            !estimation->takeInViolated(copy))
            break;
    }
    return std::move(bounds).result();
}

std::optional<double> bestPossible(const Question& question) {
    const double q = question.convexity;
    if (question.criterion == Criterion::Gap && q == 0) {
        const double before = theta(static_cast<double>(question.iterations - 1));
        return 2 / std::pow(1 + std::sqrt(1 + 8 * before * before), 2);
    }
    if (question.criterion != Criterion::Distance)
        return std::nullopt;
    double weight = 0;
    for (std::size_t n = 0; n < question.iterations; ++n)
        weight = ((1 + q) * weight + 2 * (1 + std::sqrt(1 + weight) * std::sqrt(1 + q * weight))) /
                 ((1 - q) * (1 - q));
    return 1 / (1 + q * weight);
}

double unitOf(Criterion criterion, double smoothness) {
    const std::array units{smoothness, smoothness * smoothness, 1.0};
    return units[static_cast<std::size_t>(criterion)];
}

} // namespace stepscope
