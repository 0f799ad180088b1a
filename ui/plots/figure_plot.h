#pragma once

#include "ui/plots/caption.h"
#include "ui/plots/plot_frame.h"

#include <QWidget>

#include <memory>

class QCustomPlot;
namespace stepscope::ui {

using FigurePointer = std::shared_ptr<const Figure>;

/// Draws a figure, on screen or onto any paint device. QCustomPlot lays out and draws the axes.
class FigurePlot : public QWidget {
    Q_OBJECT

public:
    explicit FigurePlot(QWidget* parent = nullptr);

    /// `held` is as for `holdRanges`.
    void setFigure(FigurePointer figure, const std::optional<Box>& held = std::nullopt);
    [[nodiscard]] const FigurePointer& figure() const { return figure_; }
    /// Shows this box in place of the figure's own ranges, until it is cleared.
    void holdRanges(const std::optional<Box>& box);
    /// As last drawn.
    [[nodiscard]] const PlotFrame& frame() const { return frame_; }
    [[nodiscard]] const PlotStyle& plotStyle() const { return style_; }

    /// Draws `size` pixels of `style` onto a device, at `scale` of its pixels to one of those.
    static void paint(const FigurePointer& figure, const PlotStyle& style, QSize size, QPaintDevice& device,
                      double scale = 1);

signals:
    void drawn();

protected:
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void setPlotStyle(const PlotStyle& style);
    void layOut();
    void setAxes();
    void redraw();

    QCustomPlot* plot_;
    FigurePointer figure_;
    std::optional<Box> held_;
    PlotStyle style_;
    PlotFrame frame_;
    Caption caption_;
};

} // namespace stepscope::ui
