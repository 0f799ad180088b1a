#include "core/experiment/effort.h"

#include <chrono>

namespace stepscope {
namespace {

/// A short run is timed several times, and the quickest counts, since other programs can only slow it down.
constexpr int mostTimings = 5;
constexpr double secondsToSpend = 0.1;

/// Calls `observer` in the first timing only. The later ones stop where that one did.
Vector timeAlone(const RunRecord& run, const Problem& problem, const Observer& observer, const Task& task) {
    static std::timed_mutex stopwatch;
    std::unique_lock lock(stopwatch, std::defer_lock);
    while (!lock.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(10)))
        task.throwIfCancelled();
    const auto plan = run.plan();
    Vector best;
    double spent = 0;
    for (int timing = 0; timing < mostTimings && spent < secondsToSpend; ++timing) {
        Vector seconds;
        seconds.reserve(best.size());
        const auto note = [&](const Sample& sample) {
            seconds.resize(sample.iteration + 1, sample.seconds);
            return timing == 0 ? observer(sample) : seconds.size() < best.size();
        };
        solve(problem.objective(), problem.start(), {&plan->method(), plan->restart(), note},
              {run.options().iterations, 0, run.options().sampling}, task);
        task.throwIfCancelled();
        if (seconds.empty())
            break;
        spent += seconds.back();
        if (best.empty() || seconds.back() < best.back())
            best = std::move(seconds);
    }
    return best;
}

std::string timingKey(const std::string& what, const RunRecord& run, double limit) {
    return what + exactText(limit) + run.plan()->settings().fingerprint() + run.options().fingerprint();
}

} // namespace

std::optional<Effort> effortOf(const RunRecord& run, const Problem& problem, double tolerance,
                               const Task& task) {
    if (run.leftOut())
        return std::nullopt;
    const auto measure = [&](const Task& work) {
        std::optional<Effort> found;
        double goal = 0;
        const auto untilSmall = [&](const Sample& sample) {
            goal = sample.iteration == 0 ? tolerance * sample.gradientNorm : goal;
            if (sample.gradientNorm <= goal)
                found = {sample.iteration, sample.iteration + sample.otherEvaluations - sample.values,
                         sample.values};
            return !found;
        };
        const Vector seconds = timeAlone(run, problem, untilSmall, work);
        if (found)
            found->seconds = seconds.back();
        return found;
    };
    return *problem.memo().get<std::optional<Effort>>(timingKey("effort", run, tolerance), task, measure,
                                                      Memo::leastKept);
}

std::shared_ptr<const Vector> secondsAlone(const RunRecord& run, const Problem& problem, std::size_t count,
                                           const Task& task) {
    const auto measure = [&](const Task& work) {
        Vector seconds = timeAlone(
            run, problem, [count](const Sample& sample) { return sample.iteration + 1 < count; }, work);
        seconds.resize(count, seconds.empty() ? 0 : seconds.back());
        return seconds;
    };
    return problem.memo().get<Vector>(timingKey("seconds", run, static_cast<double>(count)), task, measure,
                                      Memo::leastKept);
}

} // namespace stepscope
