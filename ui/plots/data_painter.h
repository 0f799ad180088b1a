#pragma once

#include "ui/plots/pens.h"
#include "ui/plots/plot_frame.h"

namespace stepscope::ui {

/// Draws what lies between the axes.
void drawData(QPainter& painter, const Figure& figure, const PlotFrame& frame, const PlotStyle& style);
/// Fills `bar` with the heat maps' colours, from good at the bottom.
void drawColourBar(QPainter& painter, const QRectF& bar);

} // namespace stepscope::ui
