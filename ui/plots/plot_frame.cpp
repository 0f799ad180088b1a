#include "ui/plots/plot_frame.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope::ui {
namespace {

bool isDefined(QPointF point) {
    return !std::isnan(point.x()) && !std::isnan(point.y());
}

/// How far inside each of the four edges a point is.
std::array<double, 4> depthsIn(const QRectF& area, QPointF point) {
    return {point.x() - area.left(), area.right() - point.x(), point.y() - area.top(),
            area.bottom() - point.y()};
}

double fractionOn(const Axis& axis, double value) {
    if (axis.logarithmic && !(value > 0))
        return notANumber;
    return std::clamp(axis.range.fractionOf(value, axis.logarithmic), -1e9, 1e9);
}

} // namespace

QPointF PlotFrame::toPixel(Point point) const {
    return {area.left() + (fractionOn(x, point.x) * area.width()),
            area.bottom() - (fractionOn(y, point.y) * area.height())};
}

Point PlotFrame::toPoint(QPointF pixel) const {
    return {x.range.at((pixel.x() - area.left()) / area.width(), x.logarithmic),
            y.range.at((area.bottom() - pixel.y()) / area.height(), y.logarithmic)};
}

std::vector<QPolygonF> PlotFrame::lines(const Path& path) const {
    const QRectF bounds = area.adjusted(-0.01, -0.01, 0.01, 0.01);
    std::vector<QPolygonF> pieces;
    QPointF from(notANumber, notANumber);
    bool joined = false;
    for (const Point& point : path) {
        const QPointF to = toPixel(point);
        // Liang and Barsky: the share of the segment that is inside every edge.
        Interval inside = isDefined(from) && isDefined(to) ? Interval{0, 1} : Interval();
        const auto start = depthsIn(bounds, from);
        const auto end = depthsIn(bounds, to);
        for (std::size_t edge = 0; edge < 4; ++edge) {
            if (start[edge] < 0 && end[edge] < 0)
                inside = {};
            else if (start[edge] < 0)
                inside.low = std::max(inside.low, start[edge] / (start[edge] - end[edge]));
            else if (end[edge] < 0)
                inside.high = std::min(inside.high, start[edge] / (start[edge] - end[edge]));
        }
        if (!inside.empty()) {
            if (!joined)
                pieces.emplace_back().append(from + inside.low * (to - from));
            pieces.back().append(from + inside.high * (to - from));
        }
        joined = inside.high == 1 && !inside.empty();
        from = to;
    }
    return pieces;
}

std::vector<QPolygonF> PlotFrame::loops(const Path& path) const {
    std::vector<QPolygonF> loops(1);
    for (const Point& point : path) {
        if (const QPointF pixel = toPixel(point); isDefined(pixel))
            loops.back().append(pixel);
        else
            loops.emplace_back();
    }
    // Sutherland and Hodgman: cut along one edge after the other.
    for (QPolygonF& loop : loops) {
        for (std::size_t edge = 0; edge < 4; ++edge) {
            QPolygonF cut;
            for (qsizetype i = 0; i < loop.size(); ++i) {
                const QPointF from = loop[i];
                const QPointF to = loop[(i + 1) % loop.size()];
                const double start = depthsIn(area, from)[edge];
                const double end = depthsIn(area, to)[edge];
                if (start >= 0)
                    cut.append(from);
                if ((start >= 0) != (end >= 0))
                    cut.append(from + start / (start - end) * (to - from));
            }
            loop = cut;
        }
    }
    std::erase_if(loops, [](const QPolygonF& loop) { return loop.size() < 3; });
    return loops;
}

} // namespace stepscope::ui
