#pragma once

#include "ui/plots/pens.h"

namespace stepscope::ui {

/// The title and legend above a plot and the notes below it. They have rows of their own, so they hide no
/// data.
class Caption {
public:
    Caption() = default;
    Caption(const Figure& figure, const PlotStyle& style, QSizeF canvas);

    [[nodiscard]] double heightAbove() const { return above_; }
    [[nodiscard]] double heightBelow() const { return below_; }
    void draw(QPainter& painter) const;

private:
    struct Entry {
        QString text;
        Look look;
        QRectF sample;
    };

    void layOutLegend(std::vector<Entry> entries, const QFont& font, double mostHeight);

    PlotStyle style_;
    QSizeF canvas_;
    QString title_;
    QString notes_;
    QFont legendFont_;
    std::vector<Entry> entries_;
    double titleHeight_ = 0;
    double above_ = 0;
    double below_ = 0;
};

/// Text from the user on one line, with nothing in it that a file format would refuse.
QString labelText(std::string_view text);

} // namespace stepscope::ui
