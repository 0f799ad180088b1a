#pragma once

#include "core/experiment/experiment.h"

// What a choice in the window sets up for new work. A "preset" is an entry of a list that stands for several
// keys at once, as SGD stands for gradient descent with mini-batches. Only those keys are ever saved, so a
// file's own defaults do not depend on anything here.
namespace stepscope {

/// The parameters, with the presets among the choices of the method and the objective.
Parameters withPresets(Parameters parameters);

/// The key of the preset that the run is named after, or else of its method.
std::string shownMethodOf(const Settings& run);

/// `setField`, and then the starting values that suit the choice. `value` may name a preset. If the choice
/// changes more than its own table, the experiment's note says so.
void chooseField(Experiment& experiment, const Field& field, const std::optional<Value>& value);

} // namespace stepscope
