#include "ui/plots/pens.h"

#include <QPainter>

#include <algorithm>
#include <array>
#include <numbers>

namespace stepscope::ui {
namespace {

QPolygonF starOf(QPointF centre, int tips, double outer, double inner) {
    QPolygonF polygon;
    for (int corner = 0; corner < 2 * tips; ++corner) {
        const double angle = std::numbers::pi * corner / tips;
        polygon.append(centre +
                       (corner % 2 == 0 ? outer : inner) * QPointF(std::sin(angle), -std::cos(angle)));
    }
    return polygon;
}

} // namespace

Look lookOf(const Pen& pen, const PlotStyle& style) {
    Look look{
        .colour = style.colour(pen.colour), .marker = pen.marker, .markerRadius = 3 * pen.width * style.unit};
    look.fill = look.colour;
    look.fill.setAlphaF(static_cast<float>(pen.fill));
    look.colour.setAlphaF(static_cast<float>(pen.opacity));
    if (pen.stroke == Stroke::None)
        return look;
    look.line = QPen(look.colour, 2 * pen.width * style.unit, Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin);
    // Patterns count in line widths.
    const double stretch = 1 / std::min(pen.width, 1.0);
    if (pen.stroke == Stroke::Dashed)
        look.line.setDashPattern({3.5 * stretch, 2 * stretch});
    if (pen.stroke == Stroke::Dotted)
        look.line.setDashPattern({1.2, 1.4 * stretch});
    return look;
}

std::vector<Look> looksOf(const Figure& figure, const PlotStyle& style) {
    static const std::array<QList<qreal>, 5> dashes{{{}, {4, 1.6}, {5, 1.5, 1, 1.5}, {1.5, 1.2}, {8, 2}}};
    static constexpr std::array markers{Marker::Dot,   Marker::Triangle, Marker::Square, Marker::Diamond,
                                        Marker::Cross, Marker::Plus,     Marker::Star};
    std::vector<Look> looks;
    // Markers that only tell curves apart would be taken for these.
    const bool dotted = std::ranges::any_of(figure.series, [](const Series& series) {
        return !series.curve && series.pen.marker == Marker::Dot && !series.points.empty();
    });
    std::size_t curves = 0;
    for (const Series& series : figure.series) {
        Look& look = looks.emplace_back(lookOf(series.pen, style));
        if (!series.curve)
            continue;
        curves = series.pattern.value_or(curves - (series.sibling && curves > 0 ? 1 : 0));
        // On screen, dashes are needed only once the palette repeats.
        const std::size_t pattern =
            style.print ? curves : static_cast<std::size_t>(std::max(series.pen.colour, 0) / paletteSize);
        if (series.pen.stroke == Stroke::Solid && pattern % dashes.size() != 0)
            look.line.setDashPattern(dashes[pattern % dashes.size()]);
        if (style.print && !figure.equalAxes && figure.tags.empty() && !dotted) {
            look.marker = markers[curves % markers.size()];
            look.markerRadius = 3.4 * style.unit;
            look.sparseMarkers = true;
        }
        ++curves;
    }
    return looks;
}

void drawMarker(QPainter& painter, const Look& look, QPointF at, const PlotStyle& style) {
    const double r = look.markerRadius;
    // A rim in the background's colour keeps a marker clear of lines and heat maps.
    const QPen rim(style.background, 0.7 * style.unit, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin);
    painter.setPen(r > 2 * style.unit ? rim : QPen(Qt::NoPen));
    painter.setBrush(look.colour);
    switch (look.marker) {
    case Marker::None:
        break;
    case Marker::Dot:
        painter.drawEllipse(at, r + (0.35 * style.unit), r + (0.35 * style.unit));
        break;
    case Marker::Triangle:
        painter.drawPolygon(starOf(at, 3, 1.6 * r, 0.8 * r));
        break;
    case Marker::Diamond:
        painter.drawPolygon(starOf(at, 2, 1.45 * r, 1.45 * r));
        break;
    case Marker::Star:
        painter.drawPolygon(starOf(at, 5, 1.4 * r, 0.6 * r));
        break;
    case Marker::Square:
        painter.drawRect(QRectF(at - QPointF(r, r), at + QPointF(r, r)));
        break;
    case Marker::Ring:
        painter.setPen(QPen(look.colour, 1.2 * style.unit));
        painter.setBrush(style.background);
        painter.drawEllipse(at, r, r);
        break;
    case Marker::Cross:
    case Marker::Plus: {
        const QPointF arm = look.marker == Marker::Cross ? QPointF(r, r) : QPointF(1.25 * r, 0);
        const QPointF across(-arm.y(), arm.x());
        painter.setPen(QPen(look.colour, 1.7 * style.unit, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(at - arm, at + arm);
        painter.drawLine(at - across, at + across);
        break;
    }
    }
}

} // namespace stepscope::ui
