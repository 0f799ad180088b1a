#pragma once

#include "ui/plots/axis_texts.h"
#include "ui/plots/caption.h"

#include <QByteArray>

namespace stepscope::ui {

/// Axes that QCustomPlot has laid out and drawn, as a recording. QCustomPlot is a widget, but with this any
/// thread can draw a figure, however long its data takes.
struct Sheet {
    PlotStyle style;
    QSize size;
    PlotFrame frame;
    AxisTexts texts;
    QByteArray axes;

    [[nodiscard]] Caption captionOf(const Figure& figure) const;
    /// The figure must have the axes that were recorded.
    void draw(QPainter& painter, const Figure& figure) const;
};

} // namespace stepscope::ui
