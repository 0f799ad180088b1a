#pragma once

#include "core/experiment/sweep.h"
#include "core/view/support.h"

// Turns the options of the sweep view into the sweeps to compute: their axes, measure and number of cells.
namespace stepscope::views {

struct SweepOptions {
    std::string x;
    Vector xRange;
    std::string y;
    Vector yRange;
    SweepMetric metric;
    double tolerance;
    std::optional<double> cells;
    bool slopes;

    static SweepOptions read(OptionReader& option);
};

/// What the figure shows besides the cells.
struct SweepContext {
    /// For the options "x" and "y", the parameters that the user can choose from.
    std::map<std::string, std::vector<Choice>> offers;
    Texts notes;
    Axis scale;
};

bool changesObjective(const Sweep& sweep);

/// The sweep for the selected run. Fills `context`. Throws DoesNotApply.
Sweep sweepOf(const ViewInput& input, const SweepOptions& options, SweepContext& context);

/// The sweep for each run that has its number. A map is only for the selected run.
std::vector<std::pair<ShownRun, Sweep>> sweepsOfRuns(const ViewInput& input, const Sweep& selected);

} // namespace stepscope::views
