#pragma once

#include "core/experiment/sweep.h"
#include "core/view/view.h"

// What the sweep view adds for its map of proofs and counterexamples.
namespace stepscope::views {

struct ProofMap {
    Grid grid;
    CellFailures failures;
    Path boundary; ///< Of stability on quadratics.
};

/// Sets the usual number of cells, and returns the axis of the colours. Throws DoesNotApply.
Axis prepareProofMap(const ViewInput& input, Sweep& sweep);

/// `key` tells sweeps apart. The map depends on the objective only through L and m, so it outlives a click
/// that runs a counterexample.
std::shared_ptr<const ProofMap> proofMapOf(const ViewInput& input, const Sweep& sweep, const std::string& key,
                                           const std::function<void(const Grid&)>& preview);

/// Says what the map covers, and makes a click on a failing cell run its function.
Figure withFailures(Figure figure, const ViewInput& input, const Sweep& sweep,
                    const std::shared_ptr<const ProofMap>& map);

} // namespace stepscope::views
