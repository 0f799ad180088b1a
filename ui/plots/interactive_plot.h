#pragma once

#include "ui/plots/figure_plot.h"

class QLabel;
namespace stepscope::ui {

/// A plot that can be zoomed, panned, read off, and edited through its handles.
class InteractivePlot : public FigurePlot {
    Q_OBJECT

public:
    explicit InteractivePlot(QWidget* parent = nullptr);

    /// While a handle is dragged, the ranges that it started in.
    [[nodiscard]] std::optional<Box> dragRanges() const {
        return dragged_ ? std::optional(pressedRanges_) : std::nullopt;
    }

signals:
    /// Nothing returns to the figure's own ranges.
    void zoomed(const std::optional<stepscope::Box>& box);
    void pointed(const stepscope::PointEdit& edit, stepscope::Point at);
    void released();

protected:
    bool event(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    [[nodiscard]] const Handle* handleAt(QPointF pixel) const;
    [[nodiscard]] QString readOutAt(QPointF pixel) const;
    void showReadOut(QPointF pixel, const QString& text);
    /// Shows what lies in `pixels` of `from`.
    void zoomTo(const PlotFrame& from, const QRectF& pixels);
    void zoomAbout(QPointF centre, double xFactor, double yFactor);

    QLabel* readOut_;
    std::optional<QPointF> pressed_;
    PlotFrame pressedFrame_;
    Box pressedRanges_;
    PointEdit dragged_;
    QPointF grabOffset_;
    bool moved_ = false;
};

} // namespace stepscope::ui
