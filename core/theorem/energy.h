#pragma once

#include "core/objective/problem.h"
#include "core/theorem/scheme.h"
#include "core/theorem/theorem.h"

#include <deque>

// The energy of a proof along a real run. The scheme is run as the proofs see it: with L = 1, with the
// minimiser at the origin, and with f and r tilted so that both have the slope 0 there.
namespace stepscope::theorem {

/// One pass of such a run.
struct RunPass {
    std::vector<Vector> vectors;
    // For each call.
    std::vector<Vector> points;
    std::vector<Vector> slopes;
    Vector values;
};

struct EnergyRecipe {
    using Gap = std::function<double(const Vector&)>;

    Vector start;
    std::function<PassOf<double>(std::size_t)> pass;
    std::size_t depth = 1; ///< How many passes the energy reads.
    /// The energy at the first of `passes`, which has this index. NaN if it is not defined there.
    std::function<double(std::size_t index, const std::deque<RunPass>& passes, const Gap& gapAt)> value;
};

/// All but the energy itself.
EnergyRecipe recipeFor(const Scheme& scheme);

struct EnergyCurve {
    Vector iterations;
    Vector energies; ///< In the units of ‖x − x*‖².
    Vector gaps;     ///< F − F* at each iteration from 0 on, to compare with the run itself.
};

/// For a problem whose minimiser is known.
EnergyCurve energyAlongRun(const EnergyRecipe& recipe, const Problem& problem, std::size_t iterations,
                           const Task& task);

} // namespace stepscope::theorem
