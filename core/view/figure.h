#pragma once

#include "core/base/parameter.h"
#include "core/io/csv.h"
#include "core/numerics/geometry.h"

namespace stepscope {

struct Experiment;
class Task;

/// Colours from 0 up are places in the runs' palette.
namespace ink {
inline constexpr int plain = -1;
inline constexpr int muted = -2;
inline constexpr int alarm = -3;
inline constexpr int noValue = -4;  ///< Of a heat map's NaN cells.
inline constexpr int diverged = -5; ///< Of its infinite ones.
} // namespace ink

enum class Stroke { None, Solid, Dashed, Dotted };
enum class Marker { None, Dot, Ring, Cross, Plus, Triangle, Square, Diamond, Star };

struct Pen {
    int colour = ink::plain;
    Stroke stroke = Stroke::Solid;
    double width = 1; ///< Of the line or marker, as a share of the usual.
    Marker marker = Marker::None;
    double opacity = 1;
    double fill = 0; ///< The opacity of the inside.
};

Pen markerPen(int colour, Marker marker, double size = 1);

struct Series {
    std::string name; ///< For the read-out and the CSV, which leave out a series without one.
    Path points;
    Pen pen;
    std::string legend;   ///< Empty for no entry.
    bool curve = false;   ///< A main curve, which print tells apart by dashes and markers.
    bool sibling = false; ///< Looks like the main curve before it, and is told apart by a tag.
    std::optional<std::size_t>
        pattern{};       ///< Which dashes and markers a main curve gets, if not the next ones.
    Vector iterations{}; ///< Of the points, for the CSV, where no axis gives them.
};

/// A few words on a curve.
struct Tag {
    Point at;
    std::string text;
    int colour = ink::plain;
};

/// A main curve in a run's colour, under one name everywhere.
Series curveOf(const std::string& name, Path points, int colour);

/// A line right across the plot.
struct Guide {
    bool vertical = false;
    double at = 0;
    Pen pen{ink::muted, Stroke::Dashed, 0.6};
    std::string legend;
};

using ExperimentEdit = std::function<void(Experiment&)>;
/// What pointing at a place in the plot does to the experiment.
using PointEdit = std::function<void(Experiment&, Point)>;

struct Handle {
    Point at;
    int colour = ink::plain;
    std::string hint;
    PointEdit move;
};

struct Axis {
    std::string title;
    std::string column; ///< Its name in the CSV.
    Interval range;
    bool logarithmic = false;
    bool whole = false; ///< Ticks only at whole numbers.
};

struct HeatMap {
    Grid grid;
    Axis scale;
    double ceiling = infinity; ///< Cells above it look like those that diverged.
    /// For a continuous quantity, whose region a series outlines: the grid with the gaps next to values
    /// filled in, to be drawn interpolated.
    std::optional<Grid> smooth;
};

/// Writes a figure's numbers: all of them, or those in a box.
using NumberWriter = std::function<void(const TextSink&, const std::optional<Box>&, const Task&)>;

/// Everything a plot shows, as plain numbers. The screen, the files and the CSV all draw on it.
struct Figure {
    std::string title;
    Axis x;
    Axis y;
    bool equalAxes = false;
    std::optional<HeatMap> heat;
    std::vector<Series> series;
    std::vector<Guide> guides;
    std::vector<Tag> tags;
    std::vector<Handle> handles;
    PointEdit pick; ///< For a click anywhere else.
    Texts notes;
    std::string obstacle; ///< Why the view does not apply. Then nothing else is shown.
    /// Set where the series are thinned or clamped. Otherwise they are the numbers.
    NumberWriter numbers;
    /// Choices that depend on the experiment, for options of the view. The first is the one in force.
    std::map<std::string, std::vector<Choice>> offers;

    /// A box round all the named series.
    [[nodiscard]] Box dataBounds() const;
    void writeNumbers(const TextSink& sink, const std::optional<Box>& visible, const Task& task) const;
};

} // namespace stepscope
