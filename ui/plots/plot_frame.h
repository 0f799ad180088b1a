#pragma once

#include "core/view/figure.h"

#include <QPolygonF>
#include <QRectF>

namespace stepscope::ui {

/// Where the axes lie on the canvas: the map between a figure's numbers and pixels, and the clipping.
/// Qt's SVG writer ignores clip regions and its rasteriser chokes on far-off points, so geometry is cut here.
struct PlotFrame {
    Axis x;
    Axis y;
    QRectF area;

    /// Far-off and infinite values come out far off but finite. NaN, and zero or less on a log axis, give
    /// NaN.
    [[nodiscard]] QPointF toPixel(Point point) const;
    [[nodiscard]] Point toPoint(QPointF pixel) const;

    /// The visible stretches of a line.
    [[nodiscard]] std::vector<QPolygonF> lines(const Path& path) const;
    /// The visible parts of closed loops.
    [[nodiscard]] std::vector<QPolygonF> loops(const Path& path) const;
};

} // namespace stepscope::ui
