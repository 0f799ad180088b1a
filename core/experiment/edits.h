#pragma once

#include "core/experiment/experiment.h"
#include "core/method/method.h"

// Changes to an experiment that keep its keys consistent with each other.
namespace stepscope {

/// Sets a field, or with nothing returns it to its default. Keys that lose their meaning go, and new
/// names in formulas become parameters.
void setField(Experiment& experiment, const Field& field, const std::optional<Value>& value);

/// Sets a number of a run. `name` is one of the user's own parameters, or else a key.
void setRunNumber(Settings& run, const std::string& name, double value);
/// For an edit that comes from a plot, which may be older than the experiment. Nothing changes if the run is
/// gone, or no longer has such a number.
void setRunNumber(Experiment& experiment, RunId id, const std::string& name, double value);

/// `stem`, with a number if a run has that name already.
std::string unusedName(const Experiment& experiment, const std::string& stem);

// These return the index of the run that should be selected afterwards.
std::size_t addRun(Experiment& experiment);
/// Adds `run` at the end. If `name` is in use, a number is added to it. Throws an input error if there is no
/// room.
std::size_t appendRun(Experiment& experiment, const Settings& run, const std::string& name);
std::size_t duplicateRun(Experiment& experiment, std::size_t run);
std::size_t removeRun(Experiment& experiment, std::size_t run);

/// Turns a run into the same method as typed formulas. `resolved` is its table with all defaults.
void editAsFormulas(Settings& run, const Settings& resolved, const TypedForm& form);
/// Adds or drops the oldest point of a typed method, keeping the rest of its formulas in their places.
void changeTypedSteps(Settings& run, int change);

/// Whether sliders, handles and number fields alone can have turned `before` into `after`.
bool differOnlyInNumbers(const Experiment& before, const Experiment& after);

/// Replaces the objective. For another data file it drops the title, note, zooms and cursor too, which were
/// about the old one.
void useObjective(Experiment& experiment, const Settings& objective);
void forgetPlacesInPlots(Experiment& experiment);

} // namespace stepscope
