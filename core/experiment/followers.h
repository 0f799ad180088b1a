#pragma once

#include "core/experiment/study.h"

// A flow with `of = "NAME"` is a "follower". It has the own equation of the run with that name, which is its
// "leader".
namespace stepscope {

/// The place of a run's leader. Nothing if it is no follower, or no run has that name.
std::optional<std::size_t> leaderOf(const Experiment& experiment, std::size_t run);
/// The place of the first follower of a run.
std::optional<std::size_t> followerOf(const Experiment& experiment, std::size_t run);

/// A follower's numerical settings, with what it takes from its leader. The leader must have its record in
/// the study. Throws an input error if it has no leader that it could follow.
Settings followingSettings(const Study& study, std::size_t run, const Task& task);
/// Without what `followingSettings` has added.
Settings asWritten(const Settings& run);

/// Adds a flow with this equation. It follows the run, unless that searches for its step.
void addOwnFlow(Experiment& experiment, RunId id, const std::string& equation, double tick);

/// For an edit that has turned `before` into `after`. A follower keeps its leader if that has got another
/// name, and is removed with it.
void keepFollowers(const Experiment& before, Experiment& after);

} // namespace stepscope
