#pragma once

#include "ui/plots/label.h"
#include "ui/plots/pens.h"

namespace stepscope::ui {

/// The title and legend above a plot and the notes below it. They have rows of their own, so they hide no
/// data.
class Caption {
public:
    struct Entry {
        Label label;
        Look look;
        QRectF sample;
    };
    struct Line {
        Label label;
        QPointF start; ///< Of its baseline.
    };

    Caption() = default;
    Caption(const Figure& figure, const PlotStyle& style, QSizeF canvas);

    [[nodiscard]] double heightAbove() const { return above_; }
    [[nodiscard]] double heightBelow() const { return below_; }
    [[nodiscard]] const std::vector<Line>& title() const { return title_; }
    [[nodiscard]] const std::vector<Entry>& legend() const { return entries_; }
    [[nodiscard]] const std::vector<Line>& notes() const { return notes_; }
    /// Puts the title over the middle of the plot's area, as far as the canvas allows.
    void centreTitleOver(const QRectF& area);
    void draw(QPainter& painter) const;

private:
    void layOutLegend(std::vector<std::pair<std::string, Look>> entries, const QFont& font,
                      double mostHeight);

    PlotStyle style_;
    QSizeF canvas_;
    std::vector<Line> title_;
    std::vector<Line> notes_;
    std::vector<Entry> entries_;
    double titleHeight_ = 0;
    double above_ = 0;
    double below_ = 0;
};

} // namespace stepscope::ui
