#pragma once

#include "core/experiment/study.h"
#include "core/numerics/geometry.h"
#include "core/proof/convergence.h"

// One run repeated over a grid of one or two of its numbers.
namespace stepscope {

/// What a cell shows. From `WorstCase` on, the value comes from an analysis and not from a run.
enum class SweepMetric { FinalGap, Iterations, WorstCase, Rate, NoiseGain };

struct SweepAxis {
    std::string name; ///< A key of the run, or one of the user's own names. Empty for the y of a curve.
    std::string label;
    Interval range{0, 0};
    bool logarithmic = false;
    bool whole = false;
    bool ofObjective = false; ///< Then `name` belongs to the objective, and not to the run.
};

/// The numbers of a run that can be swept, each with a range that suits it. `a` comes first.
std::vector<SweepAxis> sweepAxes(const RunRecord& run, const Problem& problem, const Task& task);

/// The same for the numbers of an experiment's objective.
std::vector<SweepAxis> objectiveAxes(const Experiment& experiment);

struct Sweep {
    Settings run; ///< Its keys that are not swept stay as they are, so a default a follows the others.
    SolverOptions options;
    SweepAxis x;
    SweepAxis y;
    SweepMetric metric = SweepMetric::FinalGap;
    double tolerance = 1e-6; ///< For Iterations: the share of the first gradient's norm to get down to.
    std::size_t cells = 100;
    double minimum = 0; ///< What is taken off the final f. Over the objective, NaN asks for f itself.
};

/// For `SweepMetric::Rate`, by the cell's place among the grid's values.
using CellFailures = std::map<std::size_t, proof::Counterexample>;

/// A cell is infinite where the run diverges, and NaN where it is invalid or never reaches the tolerance.
/// Coarser grids come first, through `preview`.
///
/// For `Rate`, a cell is infinite if the run fails on some function of the objective's class, and NaN if that
/// is not known. If it is proved to converge, the cell holds ρ on strongly convex functions, or 1 without a
/// rate. On convex ones it holds the power p, or 0 without one.
Grid computeSweep(const Sweep& sweep, const Problem& problem, const Task& task,
                  const std::function<void(const Grid&)>& preview = {}, CellFailures* failures = nullptr);

/// For sweeps that differ only in their run, and have an axis of the objective. Each problem is made once for
/// all of them. The default steps and f* follow it.
std::vector<Grid> sweepOverObjective(const std::vector<Sweep>& sweeps, const Experiment& experiment,
                                     const Task& task);

/// Where the outlook of the run turns unsafe, or the method unstable in the limit, whichever comes first.
Path predictedBoundary(const Sweep& sweep, const Problem& problem, const Task& task);
/// Where the method turns unstable as n → ∞, without any adaptive restart.
Path stabilityBoundary(const Sweep& sweep, const Problem& problem, const Task& task);

} // namespace stepscope
