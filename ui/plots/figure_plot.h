#pragma once

#include "ui/plots/sheet.h"

#include <QWidget>

#include <memory>

class QCPLayerable;
class QCustomPlot;
namespace stepscope::ui {

using FigurePointer = std::shared_ptr<const Figure>;

/// The least room that the parts round a plot's area get, so that several plots can have the same area.
struct SheetRoom {
    QMarginsF caption;
    QMarginsF axes;
    bool tight =
        false; ///< Otherwise some room is spared, so that the area holds still when the ticks change.
};

/// Draws a figure, on screen or onto any paint device. QCustomPlot draws the axes and the grid.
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

    /// The axis title, legend entry or note that is drawn at this place. Empty if there is none.
    [[nodiscard]] std::string textAt(QPointF pixel) const;

    /// For `size` pixels of `style`.
    static Sheet sheetFor(const FigurePointer& figure, const PlotStyle& style, QSize size,
                          const SheetRoom& room = {});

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
    std::array<QCPLayerable*, 2> ownLayers_{}; ///< The data and the caption.
    FigurePointer figure_;
    std::optional<Box> held_;
    PlotStyle style_;
    PlotFrame frame_;
    Caption caption_;
    AxisTexts texts_;
    SheetRoom room_;
};

} // namespace stepscope::ui
