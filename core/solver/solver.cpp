#include "core/solver/solver.h"

#include "core/base/input_error.h"
#include "core/kernels/kernels.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace stepscope {
namespace {

double norm(std::span<const double> values) {
    const double squared = kernels::dot(values, values);
    if (squared > 1e-280 && squared < 1e280) [[likely]]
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
    RunnerState(const Runner& runner, std::span<const double> start, Summary& summary)
        : runner_(&runner), stepper_(*runner.method, runner.restart, start), summary_(&summary) {}

    [[nodiscard]] Evaluation pending() { return stepper_.newest(); }
    [[nodiscard]] bool ended() const { return ended_; }

    /// Takes the evaluation of the pending point, then ends or moves to the next.
    void step(const Evaluation& evaluation, std::size_t iteration, double seconds,
              const SolverOptions& options) {
        const double value = evaluation.value;
        const double gradientNorm = norm(evaluation.gradient);
        if (!std::isfinite(value) || !std::isfinite(gradientNorm) || !std::isfinite(stepper_.time())) {
            if (iteration == 0)
                throw InputError("start", "f or its gradient is not finite at the start point")
                    .inSection(Section::Objective);
            endBeforePending(Ending::Diverged);
            return;
        }
        if (iteration == 0)
            firstValue_ = value;
        stepper_.accept(value);
        summary_->iterations = iteration;
        summary_->value = value;
        const bool goOn =
            !runner_->observer || runner_->observer({iteration, stepper_.n(), stepper_.time(), seconds, value,
                                                     gradientNorm, evaluation.point, evaluation.gradient});

        if (value - firstValue_ > 1e12 * std::max(1.0, std::abs(firstValue_)))
            end(Ending::Diverged, evaluation.point);
        else if (options.tolerance > 0 && gradientNorm <= options.tolerance)
            end(Ending::Converged, evaluation.point);
        else if (iteration >= options.iterations)
            end(Ending::Finished, evaluation.point);
        else if (!goOn)
            end(Ending::Cancelled, evaluation.point);
        else
            stepper_.advance();
    }

    void endBeforePending(Ending ending) { end(ending, stepper_.previousPoint()); }

private:
    void end(Ending ending, std::span<const double> point) {
        ended_ = true;
        summary_->ending = ending;
        summary_->point.assign(point.begin(), point.end());
        if (runner_->ended)
            runner_->ended(*summary_);
    }

    const Runner* runner_;
    Stepper stepper_;
    Summary* summary_;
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
        active.emplace_back(runners[i], start, summaries[i]);
    }
    std::vector<Evaluation> evaluations(active.size());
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
            for (std::size_t i = 0; i < active.size(); ++i)
                evaluations[i] = active[i].pending();
            objective.evaluateAll(std::span(evaluations).first(active.size()), task);
            const double seconds = std::chrono::duration<double>(Clock::now() - origin).count();
            for (std::size_t i = 0; i < active.size(); ++i)
                active[i].step(evaluations[i], iteration, seconds, options);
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
