// f = (c₊·max(x, 0)² + c₋·min(x, 0)²)/2 is in the class if both c lie in [q, 1]. Its gradient is positively
// homogeneous, so a run can be scaled back at any time, and its growth can be followed for as long as one
// likes.
#include "core/proof/counterexample.h"

#include "core/base/parallel.h"
#include "core/solver/driver.h"
#include "core/solver/oracles.h"

#include <algorithm>
#include <tuple>

namespace stepscope::proof {
namespace {

struct SlopePair {
    double right = 1;
    double left = 1;
    double growth = 0; ///< Of log |x|, in one iteration.
};

/// Four values of c₊ against `count` of c₋, which crowd towards the flat end.
std::vector<SlopePair> slopeGrid(double q, std::size_t count) {
    static constexpr double flattest = 1e-4;
    std::vector<SlopePair> pairs;
    for (const double share : {1.0, 0.75, 0.5, 0.25})
        for (const double root : Interval{0, 1}.samples(count))
            pairs.push_back(
                {std::clamp(rounded(q + ((1 - q) * share), 4), q, 1.0),
                 std::clamp(rounded(q + ((1 - q) * root * root), 4), std::max(q, flattest), 1.0)});
    return pairs;
}

/// Runs of the tail's rows on several pairs side by side.
class SlopeLanes {
public:
    static constexpr std::size_t count = 16;
    /// How many iterations `advance` makes.
    static constexpr std::size_t stretch = 16;
    using Values = std::array<double, count>;

    SlopeLanes(const TailRows& rows, std::span<const SlopePair> pairs)
        : rows_(rows), steps_(rows.front().alpha.size()) {
        for (std::size_t lane = 0; lane < count; ++lane) {
            right_[lane] = pairs[lane % pairs.size()].right;
            left_[lane] = pairs[lane % pairs.size()].left;
        }
        for (std::size_t j = 0; j < steps_; ++j) {
            x_[j].fill(1);
            g_[j] = right_;
        }
    }

    /// Returns the log of the largest |x| on the way.
    const Values& advance() {
        // Keeps a run that has reached 0 from dividing by it.
        static constexpr double leastPeak = 1e-150;
        Values peak;
        peak.fill(leastPeak);
        for (std::size_t n = 0; n < stretch; ++n) {
            const TailRow& row = rows_[place_];
            place_ = place_ + 1 == rows_.size() ? 0 : place_ + 1;
            Values next{};
            for (std::size_t j = 0; j < steps_; ++j)
                for (std::size_t lane = 0; lane < count; ++lane)
                    next[lane] -= (row.alpha[j] * x_[n + j][lane]) + (row.gamma[j] * g_[n + j][lane]);
            for (std::size_t lane = 0; row.implicit != 0 && lane < count; ++lane)
                next[lane] /= 1 + (row.implicit * (next[lane] > 0 ? right_ : left_)[lane]);
            Values slope;
            for (std::size_t lane = 0; lane < count; ++lane) {
                const double size = std::abs(next[lane]);
                slope[lane] =
                    ((right_[lane] * (next[lane] + size)) + (left_[lane] * (next[lane] - size))) / 2;
                peak[lane] = peak[lane] < size ? size : peak[lane];
            }
            x_[n + steps_] = next;
            g_[n + steps_] = slope;
        }
        for (std::size_t lane = 0; lane < count; ++lane) {
            level_[lane] += std::log(peak[lane]);
            const double factor = 1 / peak[lane];
            for (std::size_t j = 0; j < steps_; ++j) {
                x_[j][lane] = x_[stretch + j][lane] * factor;
                g_[j][lane] = g_[stretch + j][lane] * factor;
            }
        }
        return level_;
    }

private:
    const TailRows& rows_;
    std::size_t steps_;
    std::size_t place_ = 0;
    Values right_{};
    Values left_{};
    Values level_{};
    std::array<Values, stretch + mostSteps> x_{};
    std::array<Values, stretch + mostSteps> g_{};
};

/// Sets the growth of each pair, from the second quarter of a run to its last, and sorts them by it.
void race(const TailRows& rows, std::vector<SlopePair>& pairs, std::size_t iterations, const Task& task) {
    const std::size_t stretches = iterations / SlopeLanes::stretch;
    parallelFor((pairs.size() + SlopeLanes::count - 1) / SlopeLanes::count, [&](std::size_t block) {
        task.throwIfCancelled();
        const std::size_t first = block * SlopeLanes::count;
        const std::span own =
            std::span(pairs).subspan(first, std::min(SlopeLanes::count, pairs.size() - first));
        SlopeLanes lanes(rows, own);
        std::array<SlopeLanes::Values, 4> tops{};
        for (SlopeLanes::Values& top : tops)
            top.fill(-infinity);
        for (std::size_t i = 0; i < stretches; ++i) {
            SlopeLanes::Values& top = tops[4 * i / stretches];
            std::ranges::transform(lanes.advance(), top, top.begin(),
                                   [](double level, double most) { return std::max(most, level); });
        }
        for (std::size_t lane = 0; lane < own.size(); ++lane) {
            const double growth = (tops[3][lane] - tops[1][lane]) / (static_cast<double>(iterations) / 2);
            own[lane].growth = std::isfinite(growth) ? growth : -infinity;
        }
    });
    std::ranges::sort(pairs, std::greater(),
                      [](const SlopePair& pair) { return std::tie(pair.growth, pair.right, pair.left); });
}

/// From a restart at `from` = ±1 to the next restart. Returns the point there, or 0 if none comes soon.
double pointOfNextRestart(const FailureSearch& search, Restart restart, const SlopePair& pair, double from) {
    static constexpr std::size_t longestWait = 400;
    const Vector start{from};
    double latest = 0;
    FunctionOracle slopes(
        [&](Evaluation& at) {
            latest = at.point[0];
            at.gradient[0] = latest * (latest > 0 ? pair.right : pair.left);
            at.value = latest * at.gradient[0] / 2;
        },
        {}, calculusOfSlopes(pair.right, pair.left));
    Driver driver(search.method, slopes, {.start = start, .restart = restart, .asAnalysed = true});
    for (std::size_t n = 0; n < longestWait; ++n) {
        driver.ask(false);
        if (n > 0 && driver.iteration().n() == 0)
            return std::isfinite(latest) ? latest : 0;
        driver.advance();
    }
    return 0;
}

/// After a restart the whole state is one number, and only its sign matters. So the run soon repeats itself
/// but for a factor, which this returns for one restart.
double factorPerRestart(const FailureSearch& search, Restart restart, const SlopePair& pair) {
    search.task.throwIfCancelled();
    const double fromRight = pointOfNextRestart(search, restart, pair, 1);
    if (fromRight >= 0)
        return fromRight;
    const double fromLeft = pointOfNextRestart(search, restart, pair, -1);
    return fromLeft < 0 ? -fromLeft : std::sqrt(-fromRight * fromLeft);
}

std::optional<Counterexample> fastestDivergence(const FailureSearch& search, const Tail& tail,
                                                std::vector<SlopePair> pairs) {
    // As powers of e over a whole race: what needs no further round, and what is worth a run.
    static constexpr double clearGrowth = 30;
    static constexpr double leastGrowth = 0.5;
    static constexpr std::size_t finalists = 4;
    // A race compares the peaks of its quarters, so each quarter must hold a whole period.
    const std::size_t unit = 4 * SlopeLanes::stretch * ((tail.rows.size() / SlopeLanes::stretch) + 1);
    const auto inWholePeriods = [unit](double iterations) {
        return unit * static_cast<std::size_t>(std::ceil(iterations / static_cast<double>(unit)));
    };
    double total = 0;
    for (const double iterations : {1024, 4096, 16384}) {
        race(tail.rows, pairs, inWholePeriods(iterations), search.task);
        pairs.resize((pairs.size() + 3) / 4);
        total = pairs.front().growth * iterations;
        if (total > clearGrowth || total < -clearGrowth)
            break;
    }
    if (!(total > leastGrowth))
        return std::nullopt;
    // Growth like a power of n, or a slow beat, adds only a few powers of e however long the race is.
    pairs.resize(std::min(pairs.size(), finalists));
    const std::size_t longer = inWholePeriods(std::max(2 * clearGrowth / pairs.front().growth, 4096.0));
    race(tail.rows, pairs, longer, search.task);
    std::optional<Counterexample> best;
    for (const SlopePair& pair : pairs)
        if (pair.growth * static_cast<double>(longer) > clearGrowth)
            if (auto found = divergenceOn(search, pair.right, pair.left,
                                          best ? *best->divergesAt : search.mostIterations))
                best = std::move(found);
    return best;
}

} // namespace

std::optional<Counterexample> failingSlopes(const FailureSearch& search, const Tail& tail) {
    return fastestDivergence(search, tail, slopeGrid(search.convexity, 1025));
}

std::optional<Counterexample> failingSlopes(const FailureSearch& search, const Tail& tail, Slopes slopes) {
    return fastestDivergence(search, tail, {{slopes.right, slopes.left}});
}

std::optional<Counterexample> failureWithRestart(const FailureSearch& search, Restart restart,
                                                 Slopes slopes) {
    // Beyond what rounding over one stretch between restarts can explain.
    static constexpr double clearFactor = 1 + 1e-6;
    if (!(factorPerRestart(search, restart, {slopes.right, slopes.left}) > clearFactor))
        return std::nullopt;
    return divergenceOn(search, slopes.right, slopes.left, search.mostIterations, restart);
}

std::optional<Counterexample> failureWithRestart(const FailureSearch& search, Restart restart) {
    std::vector<SlopePair> quadratics;
    for (const double lambda : Interval{1, std::max(search.convexity, 0.01)}.samples(100))
        quadratics.emplace_back(SlopePair{}).right = std::clamp(rounded(lambda, 4), search.convexity, 1.0);
    for (SlopePair& pair : quadratics)
        pair.left = pair.right;
    for (std::vector<SlopePair> pairs : {quadratics, slopeGrid(search.convexity, 129)}) {
        for (SlopePair& pair : pairs)
            pair.growth = factorPerRestart(search, restart, pair);
        const SlopePair& worst = *std::ranges::max_element(pairs, {}, &SlopePair::growth);
        if (auto found = failureWithRestart(search, restart, {worst.right, worst.left}))
            return found;
    }
    return std::nullopt;
}

} // namespace stepscope::proof
