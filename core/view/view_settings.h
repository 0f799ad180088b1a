#pragma once

#include "core/experiment/experiment.h"

// The [view] table. A view's own options carry its name in front, as in "convergence.y".
namespace stepscope {

/// The pane that shows the method card, which is not a plot.
inline constexpr std::string_view methodCardKey = "method";
inline constexpr std::size_t paneCount = 4;

void checkViewSettings(const Settings& view);

/// The keys that start with `group` and a dot, without those.
Settings optionsOf(const Settings& view, std::string_view group);
/// Sets one option of a group, and drops or converts those that it makes stale, such as the zoom.
void setViewOption(Settings& view, const std::string& group, const std::string& key,
                   const std::optional<Value>& value);
/// `title`, `x_label` and `y_label`, which every view takes.
const Parameters& labelParameters();
/// The keys of the group "export".
const Parameters& exportParameters();

/// Whether a key only says where the user is looking. Such keys are saved, but changing them is no edit.
bool isNavigationKey(std::string_view key);

std::size_t selectedRunOf(const Experiment& experiment);
/// Nothing while the cursor follows the runs' ends.
std::optional<std::size_t> cursorOf(const Settings& view);
/// Always `paneCount` of them.
Texts panesOf(const Settings& view);

} // namespace stepscope
