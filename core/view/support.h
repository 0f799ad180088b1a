#pragma once

#include "core/view/view.h"

// Pieces that several views share.
namespace stepscope {

Parameter choiceOption(const std::string& key, const std::string& label, const std::string& help,
                       const std::vector<Choice>& choices, std::size_t usual = 0);
Parameter flagOption(const std::string& key, const std::string& label, const std::string& help,
                     bool fallback);
/// Chooses "linear" or "log".
Parameter scaleOption(const std::string& key, const std::string& label, bool logarithmic);
/// The key "at": "limit" or "step".
Parameter momentOption(bool limit);

/// The run's polynomial in the limit or at the cursor, as the option "at" says. Without a limit it
/// gives nothing. A note says why, or that the rows repeat.
std::optional<Characteristic> characteristicFor(const ViewInput& input, const ShownRun& shown, Texts& notes);
/// "as n → ∞" or "at n = 12".
std::string momentText(const ViewInput& input);

/// The μ that the user has placed, or else one that suits the selected run's region.
Complex probeOf(const ViewInput& input);
std::string complexText(Complex z);

/// The box that equal axes show of `box`, with a margin for the size being only an estimate.
Box equalAxesWindow(const ViewInput& input, const Box& box);

/// Sets the ranges to the figure's data, with a margin. Values that run away do not count beyond `ceiling`.
void fitAxes(Figure& figure, double ceiling = infinity);
/// A line at the cursor, if it is shown and not at the end.
void addCursorGuide(Figure& figure, const ViewInput& input, std::size_t at);

} // namespace stepscope
