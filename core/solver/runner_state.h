#pragma once

#include "core/objective/term.h"
#include "core/solver/driver.h"
#include "core/solver/solver.h"

namespace stepscope {

/// One runner inside `solveTogether`. It records what its driver measures, and decides when the run ends.
class RunnerState {
public:
    /// Refers to all its arguments but `start`. `explain` gets the cause of an undefined ending.
    RunnerState(const Runner& runner, const Objective& objective, std::span<const double> start,
                const SolverOptions& options, Summary& summary,
                std::function<void(const std::string&)> explain, const Task& task);

    /// Adds the points at which this iteration needs the objective.
    void addPending(std::vector<Evaluation>& pass, std::size_t iteration);
    /// Takes `pass` once its points are evaluated. Then the run ends or moves to the next iteration.
    void step(const std::vector<Evaluation>& pass, std::size_t iteration, double seconds);
    void endBeforePending(Ending ending);
    [[nodiscard]] bool ended() const { return ended_; }

private:
    void record(const Evaluation& measured, std::size_t iteration, double seconds);
    void end(Ending ending, std::span<const double> point);

    const Runner* runner_;
    const SolverOptions* options_;
    Summary* summary_;
    std::function<void(const std::string&)> explain_;
    const ProximalTerm* term_; ///< For its count of non-zeros. It may be null.
    std::unique_ptr<Oracle> oracle_;
    const Calculus* calculus_; ///< Null unless the method uses one.
    Driver driver_;
    std::size_t stride_; ///< The iterations from one record to the next.
    bool watches_;
    double firstValue_ = 0;
    double ceiling_ = infinity; ///< Above this value of f, the run has diverged.
    Vector lastRecorded_;       ///< Kept only where some iterations are not recorded.
    bool ended_ = false;
};

} // namespace stepscope
