#include "core/solver/solver.h"

#include "core/base/input_error.h"
#include "core/solver/runnable.h"
#include "core/solver/runner_state.h"
#include "core/solver/sampling.h"

#include <algorithm>
#include <chrono>

namespace stepscope {

std::string SolverOptions::fingerprint() const {
    return joined({std::to_string(iterations), exactText(tolerance), exactText(sampling.noise),
                   std::to_string(sampling.batch), std::to_string(sampling.repeats),
                   std::to_string(sampling.seed)},
                  ";");
}

std::string endingText(Ending ending) {
    switch (ending) {
    case Ending::Finished:
        return "finished";
    case Ending::Converged:
        return "converged";
    case Ending::Cancelled:
        return "stopped";
    case Ending::Diverged:
        return "diverged";
    case Ending::Undefined:
        return "undefined";
    }
    return {};
}

std::vector<Summary> solveTogether(const Objective& objective, std::span<const double> start,
                                   std::span<const Runner> runners, const SolverOptions& options,
                                   const Task& task) {
    return solveTogether(objective, start, runners, options, [](std::size_t, const std::string&) {}, task);
}

std::vector<Summary> solveTogether(const Objective& objective, std::span<const double> start,
                                   std::span<const Runner> runners, const SolverOptions& options,
                                   const CauseObserver& explain, const Task& task) {
    if (start.size() != objective.dimension())
        throw InputError("start", "must have " + countText(objective.dimension(), "number"));
    std::vector<Summary> summaries(runners.size());
    std::vector<RunnerState> active;
    const SolverOptions effective{options.iterations, options.tolerance,
                                  effectiveSampling(options.sampling, objective)};
    for (std::size_t i = 0; i < runners.size(); ++i) {
        if (const std::string reason = whyNotRun(*runners[i].method, objective, effective.sampling);
            !reason.empty())
            throw InputError("method", reason);
        active.emplace_back(
            runners[i], objective, start, effective, summaries[i],
            [&explain, i](const std::string& cause) { explain(i, cause); }, task);
    }
    std::vector<Evaluation> evaluations;
    using Clock = std::chrono::steady_clock;
    Clock::time_point origin = Clock::now();
    try {
        for (std::size_t iteration = 0; !active.empty(); ++iteration) {
            if (task.paused()) {
                const Clock::duration elapsed = Clock::now() - origin;
                task.waitWhilePaused();
                origin = Clock::now() - elapsed;
            }
            task.throwIfCancelled();
            evaluations.clear();
            for (RunnerState& run : active)
                run.addPending(evaluations, iteration);
            if (!evaluations.empty())
                objective.evaluateAll(evaluations, task);
            const double seconds = std::chrono::duration<double>(Clock::now() - origin).count();
            for (RunnerState& run : active)
                run.step(evaluations, iteration, seconds);
            std::erase_if(active, [](const RunnerState& run) { return run.ended(); });
        }
    } catch (const Cancelled&) {
        for (RunnerState& run : active)
            if (!run.ended())
                run.endBeforePending(Ending::Cancelled);
    }
    return summaries;
}

Summary solve(const Objective& objective, std::span<const double> start, const Runner& runner,
              const SolverOptions& options, const Task& task) {
    return std::move(solveTogether(objective, start, {&runner, 1}, options, task).front());
}

} // namespace stepscope
