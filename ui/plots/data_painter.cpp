// QCustomPlot draws only the axes. Qt's SVG writer ignores clipping, a region needs an even-odd fill, and
// stroking a dense curve is slow, so this file clips and draws the data itself.
#include "ui/plots/data_painter.h"
#include "ui/plots/label.h"
#include "ui/support/qt_text.h"

#include <QImage>
#include <QPainter>
#include <QPainterPath>

#include <algorithm>

namespace stepscope::ui {
namespace {

/// For each of `pixels` places along an axis, the nearest grid line, or −1 beyond the grid.
std::vector<int> nearestCells(const Vector& lines, const Axis& axis, int pixels) {
    Vector places;
    for (const double line : lines)
        places.push_back(axis.range.fractionOf(line, axis.logarithmic));
    const double reach = places.size() > 1
                             ? (places.back() - places.front()) / static_cast<double>(places.size() - 1) / 2
                             : 0.5;
    std::vector<int> cells;
    std::size_t cell = 0;
    for (int pixel = 0; pixel < pixels; ++pixel) {
        const double place = (pixel + 0.5) / pixels;
        while (cell + 1 < places.size() && place > (places[cell] + places[cell + 1]) / 2)
            ++cell;
        cells.push_back(
            place < places.front() - reach || place > places.back() + reach ? -1 : static_cast<int>(cell));
    }
    return cells;
}

/// Bilinear between the lines of an even grid.
double interpolatedAt(const Grid& grid, Point at) {
    const auto cellOf = [](const Vector& lines, double value) {
        const double place = (value - lines.front()) / (lines[1] - lines[0]);
        const auto cell =
            static_cast<std::size_t>(std::clamp(place, 0.0, static_cast<double>(lines.size() - 2)));
        return std::pair(cell, place - static_cast<double>(cell));
    };
    const auto [column, across] = cellOf(grid.xs, at.x);
    const auto [row, up] = cellOf(grid.ys, at.y);
    return std::lerp(std::lerp(grid.at(column, row), grid.at(column + 1, row), across),
                     std::lerp(grid.at(column, row + 1), grid.at(column + 1, row + 1), across), up);
}

void drawSmoothHeat(QPainter& painter, const HeatMap& heat, const PlotFrame& frame, const PlotStyle& style) {
    Grid shares = *heat.smooth;
    for (double& value : shares.values)
        value = heat.scale.range.fractionOf(value, heat.scale.logarithmic);
    QImage image(frame.area.size().toSize().boundedTo({500, 400}).expandedTo({1, 1}), QImage::Format_RGB32);
    const Box box{{shares.xs.front(), shares.xs.back()}, {shares.ys.front(), shares.ys.back()}};
    const QRgb gap = style.colour(ink::noValue).rgb();
    for (int line = 0; line < image.height(); ++line) {
        auto* const pixels = reinterpret_cast<QRgb*>(image.scanLine(line));
        for (int i = 0; i < image.width(); ++i) {
            const Point at{frame.x.range.at((i + 0.5) / image.width()),
                           frame.y.range.at(1 - ((line + 0.5) / image.height()))};
            const double share = interpolatedAt(shares, at);
            pixels[i] = std::isnan(share) ? gap : heatColour(share);
            if (!box.x.contains(at.x) || !box.y.contains(at.y))
                pixels[i] = style.background.rgb();
        }
    }
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(frame.area, image);
}

/// Stroking costs by the point, and a tenth of a pixel cannot be seen.
QPolygonF withFewerPoints(const QPolygonF& line) {
    Path points;
    for (const QPointF& point : line)
        points.push_back({point.x(), point.y()});
    QPolygonF fewer;
    for (const Point& point : simplified(points, 0.08))
        fewer.append({point.x, point.y});
    return fewer;
}

void drawTag(QPainter& painter, const Tag& tag, const PlotFrame& frame, const PlotStyle& style) {
    const QPointF at = frame.toPixel(tag.at);
    if (std::isnan(at.x() + at.y()) || !frame.area.contains(at))
        return;
    const QFont font = style.scaledFont(0.78);
    const QFontMetricsF metrics(font);
    const Label label(tag.text, font);
    QRectF box(0, 0, label.width() + (3 * style.unit), metrics.capHeight() + (2 * style.unit));
    box.moveCenter(at);
    box.moveLeft(std::max(box.left(), frame.area.left() + style.unit));
    painter.fillRect(box, style.background);
    painter.setPen(style.colour(tag.colour));
    label.draw(painter, box.bottomLeft() + QPointF(1.5, -1) * style.unit);
}

void drawHeat(QPainter& painter, const HeatMap& heat, const PlotFrame& frame, const PlotStyle& style) {
    std::vector<QRgb> colours;
    for (const double value : heat.grid.values) {
        if (std::isfinite(value) && value <= heat.ceiling)
            colours.push_back(heatColour(heat.scale.range.fractionOf(value, heat.scale.logarithmic)));
        else
            colours.push_back(style.colour(std::isnan(value) ? ink::noValue : ink::diverged).rgb());
    }
    // A pixel for each of the canvas's, so that no viewer blurs the cells.
    QImage image((frame.area.size() * painter.device()->devicePixelRatio())
                     .toSize()
                     .boundedTo({2000, 2000})
                     .expandedTo({1, 1}),
                 QImage::Format_RGB32);
    const std::vector<int> columns = nearestCells(heat.grid.xs, frame.x, image.width());
    const std::vector<int> rows = nearestCells(heat.grid.ys, frame.y, image.height());
    const QRgb outside = style.background.rgb();
    for (int line = image.height(); const int row : rows) {
        auto* pixel = reinterpret_cast<QRgb*>(image.scanLine(--line));
        for (const int column : columns)
            *pixel++ = row < 0 || column < 0 ? outside
                                             : colours[(static_cast<std::size_t>(row) * heat.grid.xs.size()) +
                                                       static_cast<std::size_t>(column)];
    }
    painter.drawImage(frame.area, image);
}

/// A stretch where a thinned curve goes up and down in every pixel column is drawn as bars. Stroking
/// it would take a hundred times as long and look the same, and dashes would turn it into noise.
void drawLine(QPainter& painter, const QPolygonF& line, const QPen& pen, bool vector) {
    const double width = pen.widthF();
    const auto steep = [&](qsizetype i) {
        return i >= 0 && i + 1 < line.size() && std::abs(line[i + 1].x() - line[i].x()) <= width &&
               std::abs(line[i + 1].y() - line[i].y()) > width;
    };
    const auto turns = [&](qsizetype i) {
        return steep(i - 1) && steep(i) &&
               (line[i].y() - line[i - 1].y()) * (line[i + 1].y() - line[i].y()) < 0;
    };
    QPen solid(pen.color(), width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin);
    QList<QRectF> bars;
    for (qsizetype first = 0; first + 1 < line.size();) {
        const auto dense = [&](qsizetype i) { return turns(i) || turns(i + 1); };
        qsizetype last = first + 1;
        while (last + 1 < line.size() && dense(last) == dense(first))
            ++last;
        const bool band = dense(first) && last - first > 3;
        painter.setPen(band ? solid : pen);
        if (band && !vector) {
            for (qsizetype i = first; i < last; ++i) {
                const QRectF bar = QRectF(line[i], line[i + 1]).normalized();
                const QRectF wide(bar.center().x() - (width / 2), bar.top() - (width / 4), width,
                                  bar.height() + (width / 2));
                // Neighbours in one column make one bar. A path may run to the left as well as to the right.
                if (i > first && std::abs(wide.left() - bars.back().left()) < 1)
                    bars.back() |= wide.translated(bars.back().left() - wide.left(), 0);
                else
                    bars.append(wide);
            }
        } else if (vector || pen.style() != Qt::SolidLine || pen.color().alpha() < 255) {
            painter.drawPolyline(&line[first], static_cast<int>(last - first + 1));
        } else {
            // The rasteriser's time grows much faster than a line's length.
            static constexpr qsizetype batch = 24;
            painter.setPen(QPen(pen.color(), width, Qt::SolidLine, Qt::SquareCap, Qt::BevelJoin));
            for (qsizetype i = first; i < last; i += batch)
                painter.drawPolyline(&line[i], static_cast<int>(std::min(batch, last - i) + 1));
        }
        first = last;
    }
    painter.setRenderHint(QPainter::Antialiasing, false);
    for (const QRectF& bar : bars)
        painter.fillRect(bar, pen.color());
    painter.setRenderHint(QPainter::Antialiasing, true);
}

/// A few markers across the plot, staggered from one curve to the next.
void drawSparseMarkers(QPainter& painter, const std::vector<QPolygonF>& lines, const Look& look,
                       const QRectF& area, double stagger, const PlotStyle& style) {
    const double spacing = area.width() / 6;
    double next = area.left() + (spacing * stagger);
    for (const QPolygonF& line : lines) {
        for (qsizetype i = 1; i < line.size(); ++i) {
            const QPointF from = line[i - 1];
            const QPointF to = line[i];
            while (next <= to.x()) {
                if (next > from.x())
                    drawMarker(painter, look, from + (next - from.x()) / (to.x() - from.x()) * (to - from),
                               style);
                next += spacing;
            }
        }
    }
}

void drawFill(QPainter& painter, const std::vector<QPolygonF>& loops, const QColor& colour) {
    QPainterPath shape;
    for (const QPolygonF& loop : loops) {
        shape.addPolygon(withFewerPoints(loop));
        shape.closeSubpath();
    }
    painter.fillPath(shape, colour);
}

void drawGuide(QPainter& painter, const Guide& guide, const PlotFrame& frame, const PlotStyle& style) {
    const Path ends = guide.vertical ? Path{{guide.at, frame.y.range.low}, {guide.at, frame.y.range.high}}
                                     : Path{{frame.x.range.low, guide.at}, {frame.x.range.high, guide.at}};
    painter.setPen(lookOf(guide.pen, style).line);
    for (const QPolygonF& line : frame.lines(ends))
        painter.drawPolyline(line);
}

} // namespace

void drawData(QPainter& painter, const Figure& figure, const PlotFrame& frame, const PlotStyle& style) {
    if (figure.heat)
        (figure.heat->smooth ? drawSmoothHeat : drawHeat)(painter, *figure.heat, frame, style);
    painter.setRenderHint(QPainter::Antialiasing);
    const std::vector<Look> looks = looksOf(figure, style);
    for (std::size_t i = 0; i < looks.size(); ++i)
        if (looks[i].fill.alpha() > 0)
            drawFill(painter, frame.loops(figure.series[i].points), looks[i].fill);
    painter.setBrush(Qt::NoBrush);
    for (const Guide& guide : figure.guides)
        drawGuide(painter, guide, frame, style);

    const QRectF reach = frame.area.adjusted(-1, -1, 1, 1);
    double stagger = 0.25;
    for (std::size_t i = 0; i < looks.size(); ++i) {
        const Look& look = looks[i];
        const auto lines =
            look.line.style() == Qt::NoPen ? std::vector<QPolygonF>() : frame.lines(figure.series[i].points);
        for (const QPolygonF& whole : lines) {
            const QPolygonF line = withFewerPoints(whole);
            // Over a heat map, a line needs a ground of its own.
            if (figure.heat)
                drawLine(painter, line, QPen(style.background, 1.7 * look.line.widthF()), style.vector);
            drawLine(painter, line, look.line, style.vector);
        }
        if (look.sparseMarkers) {
            drawSparseMarkers(painter, lines, look, frame.area, stagger, style);
            stagger = 0.1 + std::fmod(stagger + 0.21, 0.8);
        } else if (look.marker != Marker::None) {
            for (const Point& point : figure.series[i].points)
                if (const QPointF at = frame.toPixel(point);
                    !std::isnan(at.x() + at.y()) && reach.contains(at))
                    drawMarker(painter, look, at, style);
        }
        painter.setBrush(Qt::NoBrush);
    }
    for (const Tag& tag : figure.tags)
        drawTag(painter, tag, frame, style);
    painter.setBrush(Qt::NoBrush);
    for (const Handle& handle : figure.handles) {
        const QPointF at = frame.toPixel(handle.at);
        if (std::isnan(at.x() + at.y()) || !reach.contains(at))
            continue;
        for (const QPen& pen : {QPen(style.background, 3.2 * style.unit),
                                QPen(style.colour(handle.colour), 1.4 * style.unit)}) {
            painter.setPen(pen);
            painter.drawEllipse(at, 8 * style.unit, 8 * style.unit);
        }
    }
}

void drawColourBar(QPainter& painter, const PlotFrame& frame, const PlotStyle& style) {
    const QRectF bar(frame.area.right() + (barGap * style.unit), frame.area.top(), barWidth * style.unit,
                     frame.area.height());
    QImage image(8, 256, QImage::Format_RGB32);
    for (int line = 0; line < image.height(); ++line)
        std::fill_n(reinterpret_cast<QRgb*>(image.scanLine(line)), image.width(),
                    heatColour(1 - (line / 255.0)));
    painter.drawImage(bar, image);
}

} // namespace stepscope::ui
