#include "core/solver/solver.h"

#include "core/base/input_error.h"
#include "core/kernels/kernels.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace stepscope {
namespace {

/// Between this and its inverse, a sum of squares has neither underflowed nor overflowed.
constexpr double leastSafeSquare = 1e-280;

double norm(std::span<const double> values) {
    const double squared = kernels::dot(values, values);
    if (squared > leastSafeSquare && squared < 1 / leastSafeSquare) [[likely]]
        return std::sqrt(squared);
    if (std::isnan(squared))
        return squared;
    // The squares left the range of a double, though the norm itself may not.
    double largest = 0;
    for (const double value : values)
        largest = std::max(largest, std::abs(value));
    if (largest == 0 || largest == infinity)
        return largest;
    double scaled = 0;
    for (const double value : values)
        scaled += (value / largest) * (value / largest);
    return largest * std::sqrt(scaled);
}

class RunnerState {
public:
    RunnerState(const Runner& runner, const IterationSetup& setup, Summary& summary)
        : runner_(&runner), iteration_(startIteration(*runner.method, setup)), summary_(&summary),
          hasOutput_(iteration_->output()) {}

    void addPending(std::vector<Evaluation>& evaluations) {
        place_ = evaluations.size();
        evaluations.push_back(iteration_->pending());
        if (hasOutput_)
            evaluations.push_back(iteration_->output().value_or(Evaluation()));
    }
    [[nodiscard]] bool ended() const { return ended_; }

    /// Takes the evaluations of its pending points, then ends or moves to the next.
    void step(const std::vector<Evaluation>& evaluations, std::size_t iteration, double seconds,
              const SolverOptions& options) {
        const Evaluation accepted = iteration_->accept(evaluations[place_]);
        const Evaluation& evaluation = hasOutput_ ? evaluations[place_ + 1] : accepted;
        const double time = iteration_->time();
        const double value = evaluation.value;
        const double gradientNorm = norm(evaluation.gradient);
        if (!std::isfinite(value) || !std::isfinite(gradientNorm) || !std::isfinite(time)) {
            if (iteration == 0)
                throw InputError("start", "f or its gradient is not finite at the start point")
                    .inSection(Section::Objective);
            endBeforePending(Ending::Diverged);
            return;
        }
        if (iteration == 0)
            firstValue_ = value;
        summary_->iterations = iteration;
        summary_->value = value;
        const bool goOn =
            !runner_->observer || runner_->observer({iteration, iteration_->n(), time, seconds, value,
                                                     gradientNorm, evaluation.point, evaluation.gradient});

        if (value - firstValue_ > divergentRise * std::max(1.0, std::abs(firstValue_)))
            end(Ending::Diverged, evaluation.point);
        else if (options.tolerance > 0 && gradientNorm <= options.tolerance)
            end(Ending::Converged, evaluation.point);
        else if (iteration >= options.iterations)
            end(Ending::Finished, evaluation.point);
        else if (!goOn)
            end(Ending::Cancelled, evaluation.point);
        else
            iteration_->advance();
    }

    void endBeforePending(Ending ending) { end(ending, iteration_->previousPoint()); }

private:
    void end(Ending ending, std::span<const double> point) {
        ended_ = true;
        summary_->ending = ending;
        summary_->point.assign(point.begin(), point.end());
        if (runner_->ended)
            runner_->ended(*summary_);
    }

    const Runner* runner_;
    std::unique_ptr<Iteration> iteration_;
    Summary* summary_;
    bool hasOutput_;
    std::size_t place_ = 0; ///< Of its points among the evaluations.
    double firstValue_ = 0;
    bool ended_ = false;
};

} // namespace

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
    }
    return {};
}

std::vector<Summary> solveTogether(const Objective& objective, std::span<const double> start,
                                   std::span<const Runner> runners, const SolverOptions& options,
                                   const Task& task) {
    if (start.size() != objective.dimension())
        throw InputError("start", "must have " + countText(objective.dimension(), "number"));
    std::vector<Summary> summaries(runners.size());
    std::vector<RunnerState> active;
    for (std::size_t i = 0; i < runners.size(); ++i) {
        if (runners[i].method->implicit())
            throw InputError("method", "an implicit method can be analysed but not run");
        active.emplace_back(runners[i],
                            IterationSetup{start, runners[i].restart, objective.traits().quadratic},
                            summaries[i]);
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
                run.addPending(evaluations);
            objective.evaluateAll(evaluations, task);
            const double seconds = std::chrono::duration<double>(Clock::now() - origin).count();
            for (RunnerState& run : active)
                run.step(evaluations, iteration, seconds, options);
            std::erase_if(active, [](const RunnerState& run) { return run.ended(); });
        }
    } catch (const Cancelled&) {
        for (RunnerState& run : active)
            run.endBeforePending(Ending::Cancelled);
    }
    return summaries;
}

Summary solve(const Objective& objective, std::span<const double> start, const Runner& runner,
              const SolverOptions& options, const Task& task) {
    return std::move(solveTogether(objective, start, {&runner, 1}, options, task).front());
}

} // namespace stepscope
