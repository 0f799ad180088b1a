#pragma once

#include "core/view/figure.h"
#include "ui/support/plot_style.h"

#include <QPen>

class QPainter;
namespace stepscope::ui {

/// A figure's pen, made concrete in a style.
struct Look {
    QPen line = Qt::NoPen;
    QColor fill = Qt::transparent;
    QColor colour;
    Marker marker = Marker::None;
    double markerRadius = 0;
    bool sparseMarkers = false; ///< A few along the line, rather than one at each point.
};

Look lookOf(const Pen& pen, const PlotStyle& style);
/// One for each of the figure's series. In print, main curves get dashes and markers of their own.
std::vector<Look> looksOf(const Figure& figure, const PlotStyle& style);

void drawMarker(QPainter& painter, const Look& look, QPointF at, const PlotStyle& style);

} // namespace stepscope::ui
