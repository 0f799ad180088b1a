#include "core/solver/runner_state.h"

#include "core/kernels/kernels.h"
#include "core/method/capabilities.h"
#include "core/objective/composite.h"
#include "core/solver/oracles.h"
#include "core/solver/sampling.h"

#include <algorithm>
#include <cmath>

namespace stepscope {

RunnerState::RunnerState(const Runner& runner, const Objective& objective, std::span<const double> start,
                         const SolverOptions& options, Summary& summary,
                         std::function<void(const std::string&)> explain, const Task& task)
    : runner_(&runner), options_(&options), summary_(&summary), explain_(std::move(explain)),
      term_(termOf(objective)), oracle_(oracleFor(objective, options.sampling, runner.draw, task)),
      calculus_(usesCalculus(*runner.method) ? oracle_->calculus() : nullptr),
      driver_(*runner.method, *oracle_, {start, runner.restart, objective.traits().quadratic}),
      stride_(recordingStride(objective, options.sampling)),
      watches_(driver_.iteration().watched().has_value()) {}

void RunnerState::addPending(std::vector<Evaluation>& pass, std::size_t iteration) {
    driver_.request(pass, stride_ == 1 || iteration % stride_ == 0 || iteration >= options_->iterations,
                    ceiling_);
}

void RunnerState::step(const std::vector<Evaluation>& pass, std::size_t iteration, double seconds) {
    if (const Evaluation* const measured = driver_.receive(pass))
        record(*measured, iteration, seconds);
    else
        driver_.advance();
}

void RunnerState::record(const Evaluation& measured, std::size_t iteration, double seconds) {
    const double time = driver_.iteration().time();
    const double value = measured.value;
    const double gradientNorm = kernels::norm(measured.gradient);
    const bool failed = calculus_ != nullptr && !calculus_->failure().empty();
    if (failed || !std::isfinite(value) || !std::isfinite(gradientNorm) || !std::isfinite(time)) {
        const std::string cause = failed ? calculus_->failure() : driver_.iteration().whyUndefined();
        // A run that had not risen, and whose point is of an ordinary size, has left the domain of f.
        static constexpr double ordinarySize = 1e12;
        if (cause.empty() && iteration > 0 && summary_->value <= firstValue_ && !std::isinf(value) &&
            (std::isnan(value) || std::isnan(gradientNorm)) && kernels::norm(measured.point) < ordinarySize)
            explain_(std::string(std::isnan(value) ? "f" : "the gradient") +
                     " is not a number at its next point");
        if (iteration == 0 && cause.empty())
            throw InputError("start", "f or its gradient is not finite at the start point")
                .inSection(Section::Objective);
        if (!cause.empty())
            explain_(cause);
        endBeforePending(cause.empty() ? Ending::Diverged : Ending::Undefined);
        return;
    }
    if (iteration == 0) {
        firstValue_ = value;
        ceiling_ = value + (divergentRise * std::max(1.0, std::abs(value)));
    }
    summary_->iterations = iteration;
    summary_->value = value;
    if (stride_ > 1)
        lastRecorded_.assign(measured.point.begin(), measured.point.end());
    const bool goOn =
        !runner_->observer || runner_->observer({iteration, driver_.iteration().n(), time, seconds, value,
                                                 gradientNorm, measured.point, measured.gradient,
                                                 term_ != nullptr ? term_->count(measured.point) : 0,
                                                 calculus_ != nullptr ? calculus_->evaluations() : 0,
                                                 watches_ ? driver_.iteration().watched() : std::nullopt,
                                                 calculus_ != nullptr ? calculus_->values() : 0});
    if (value > ceiling_)
        end(Ending::Diverged, measured.point);
    else if (options_->tolerance > 0 && gradientNorm <= options_->tolerance)
        end(Ending::Converged, measured.point);
    else if (iteration >= options_->iterations)
        end(Ending::Finished, measured.point);
    else if (!goOn)
        end(Ending::Cancelled, measured.point);
    else
        driver_.advance();
}

void RunnerState::endBeforePending(Ending ending) {
    end(ending, lastRecorded_.empty() ? driver_.iteration().previousPoint() : lastRecorded_);
}

void RunnerState::end(Ending ending, std::span<const double> point) {
    ended_ = true;
    summary_->ending = ending;
    summary_->point.assign(point.begin(), point.end());
    if (runner_->ended)
        runner_->ended(*summary_);
}

} // namespace stepscope
