#pragma once

#include "ui/plots/pens.h"
#include "ui/plots/plot_frame.h"

namespace stepscope::ui {

/// Draws what lies between the axes.
void drawData(QPainter& painter, const Figure& figure, const PlotFrame& frame, const PlotStyle& style);
/// The heat maps' colours beside the plot, from good at the bottom.
void drawColourBar(QPainter& painter, const PlotFrame& frame, const PlotStyle& style);

// In the style's units.
inline constexpr double barGap = 8;
inline constexpr double barWidth = 11;

} // namespace stepscope::ui
