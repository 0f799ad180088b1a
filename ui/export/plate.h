#pragma once

#include "ui/plots/figure_plot.h"

namespace stepscope::ui {

/// What one file shows: a figure, or several as its panels.
struct Plate {
    /// One or more. A single one keeps its own legend and notes.
    explicit Plate(std::vector<Figure> figures);

    std::vector<FigurePointer> panels;
    Figure shared; ///< The legend and notes of several panels.

    [[nodiscard]] const Texts& notes() const {
        return panels.size() > 1 ? shared.notes : panels.front()->notes;
    }
};
using PlatePointer = std::shared_ptr<const Plate>;

/// The columns and rows of so many panels. If `columns` is 0, the panels come as near to 4 : 3 as they can.
QSize gridFor(std::size_t panels, std::size_t columns, QSizeF size);

/// Where everything goes. Each kind of file is drawn from this, so they all agree.
struct PlateLayout {
    /// For the GUI thread. The rest works on any.
    PlateLayout(PlatePointer shown, const PlotStyle& style, QSize whole, std::size_t columns);

    PlatePointer plate;
    QSize size;
    Caption caption;
    std::vector<Sheet> sheets;
    std::vector<QPoint> corners; ///< Of the sheets.

    void draw(QPainter& painter) const;
};

} // namespace stepscope::ui
