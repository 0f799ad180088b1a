#include "core/view/figure.h"

#include "core/base/task.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope {

Pen markerPen(int colour, Marker marker, double size) {
    return {colour, Stroke::None, size, marker};
}

Series curveOf(const std::string& name, Path points, int colour) {
    return {name, std::move(points), {colour}, name, true};
}

Box Figure::dataBounds() const {
    Box box;
    for (const Series& one : series)
        for (const Point& point : one.points)
            if (!one.name.empty() && (!x.logarithmic || point.x > 0) && (!y.logarithmic || point.y > 0))
                box.include(point);
    return box;
}

void Figure::writeNumbers(const TextSink& sink, const std::optional<Box>& visible, const Task& task) const {
    if (numbers) {
        numbers(sink, visible, task);
        return;
    }
    const auto wanted = [&visible](Point point) {
        return !std::isnan(point.x) &&
               (!visible || (visible->x.contains(point.x) && visible->y.contains(point.y)));
    };
    Texts header{"series", "curve", x.column, y.column};
    if (heat)
        header.push_back(heat->scale.column);
    else if (std::ranges::any_of(series, [](const Series& one) { return !one.iterations.empty(); }))
        header.emplace_back("iteration");
    CsvWriter csv(sink, header);
    double curve = 0;
    const auto write = [&](const std::string& name, Point point, double value) {
        task.throwIfCancelled();
        const std::array row{curve, point.x, point.y, value};
        if (wanted(point))
            csv.row(name, std::span(row).first(header.size() - 1));
    };
    for (std::size_t row = 0; heat && row < heat->grid.ys.size(); ++row)
        for (std::size_t column = 0; column < heat->grid.xs.size(); ++column)
            write("map", {heat->grid.xs[column], heat->grid.ys[row]}, heat->grid.at(column, row));
    for (const Series& one : series) {
        // Each unbroken piece gets a number of its own.
        bool fresh = true;
        for (std::size_t i = 0; i < one.points.size() && !one.name.empty(); ++i) {
            const Point point = one.points[i];
            curve += fresh && !std::isnan(point.x) ? 1 : 0;
            fresh = std::isnan(point.x);
            write(one.name, point, i < one.iterations.size() ? one.iterations[i] : notANumber);
        }
    }
    csv.flush();
}

} // namespace stepscope
