#pragma once

#include "core/base/numbers.h"

#include <functional>
#include <span>

namespace stepscope {

struct Point {
    double x = 0;
    double y = 0;

    bool operator==(const Point&) const = default;
};

/// A line through points. A point that is not finite breaks it.
using Path = std::vector<Point>;
inline constexpr Point pathBreak{notANumber, notANumber};

struct Box {
    Interval x;
    Interval y;

    void include(const Point& point) {
        x.include(point.x);
        y.include(point.y);
    }
    bool operator==(const Box&) const = default;
};

/// Values at the crossings of `xs` and `ys`, a row of x at a time.
struct Grid {
    Vector xs;
    Vector ys;
    Vector values;

    Grid() = default;
    Grid(Vector columns, Vector rows, double fill = notANumber)
        : xs(std::move(columns)), ys(std::move(rows)), values(xs.size() * ys.size(), fill) {}

    double& at(std::size_t column, std::size_t row) { return values[(row * xs.size()) + column]; }
    [[nodiscard]] double at(std::size_t column, std::size_t row) const {
        return values[(row * xs.size()) + column];
    }
};

/// Fills the grid with f, rows in parallel.
void sampleGrid(Grid& grid, const std::function<double(Point)>& f);

/// Gives each NaN cell next to a number the mean of its neighbours.
Grid grownByOneCell(const Grid& grid);

/// Without the points that lie within `tolerance` of the line that is left.
Path simplified(std::span<const Point> line, double tolerance);

/// The lines between values below `level` and the rest, NaN among them, by marching squares.
/// With `below`, each crossing is placed by bisection instead of interpolation.
Path contourOf(const Grid& grid, double level, const std::function<bool(Point)>& below = {},
               int halvings = 8);

} // namespace stepscope
