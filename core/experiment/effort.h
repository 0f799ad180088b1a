#pragma once

#include "core/experiment/run_record.h"

// What a run costs. Runs that go side by side share the processor and their passes over the data, so their
// own clocks say little. Here a run is made again, alone. No two such runs are made at the same time.
namespace stepscope {

struct Effort {
    std::size_t iterations = 0;
    std::size_t gradients = 0; ///< A product with the Hessian counts as one.
    std::size_t values = 0;    ///< Of f without its gradient.
    double seconds = 0;
};

/// Until ‖∇f‖ has fallen to this share of its start. Nothing if that does not happen within the run's
/// iterations. A run with noise makes its first draw.
std::optional<Effort> effortOf(const RunRecord& run, const Problem& problem, double tolerance,
                               const Task& task);

/// When the run reaches each of its first `count` iterations.
std::shared_ptr<const Vector> secondsAlone(const RunRecord& run, const Problem& problem, std::size_t count,
                                           const Task& task);

} // namespace stepscope
