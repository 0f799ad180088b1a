#pragma once

#include "ui/plots/label.h"
#include "ui/plots/plot_frame.h"
#include "ui/plots/ticks.h"
#include "ui/support/plot_style.h"

#include <QMarginsF>

namespace stepscope::ui {

/// The ticks of one axis, with their labels and its title.
struct AxisText {
    AxisText() = default;
    AxisText(const Axis& shown, double length, bool horizontal, const PlotStyle& style);

    Axis axis;
    Ticks ticks;
    std::vector<Label> labels;
    std::vector<Label> title; ///< One or two lines.
    double room = 0;          ///< From the axis to the far side of its title.
    double overhang = 0;      ///< How far the last label reaches beyond the end of a horizontal axis.
};

/// All the text round the area of a plot. QCustomPlot cannot typeset mathematics, so it draws none of it.
struct AxisTexts {
    AxisTexts() = default;
    /// `scale` is that of a colour bar.
    AxisTexts(const PlotFrame& frame, const std::optional<Axis>& scale, const PlotStyle& style);

    AxisText x;
    AxisText y;
    std::optional<AxisText> bar;
    /// What the texts need round the area. The titles are at its outer edge, so those of several panels line
    /// up.
    QMarginsF margins;

    void draw(QPainter& painter, const QRectF& area, const PlotStyle& style) const;
};

} // namespace stepscope::ui
