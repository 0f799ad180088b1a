#include "ui/export/plate.h"

#include "core/view/panels.h"

#include <QPainter>

namespace stepscope::ui {

Plate::Plate(std::vector<Figure> figures) {
    Panels all = figures.size() > 1 ? panelsOf(std::move(figures)) : Panels{std::move(figures)};
    for (Figure& figure : all.figures)
        panels.push_back(std::make_shared<const Figure>(std::move(figure)));
    shared = std::move(all.shared);
}

QSize gridFor(std::size_t panels, std::size_t columns, QSizeF size) {
    const auto gridOf = [panels](std::size_t across) {
        return QSize(static_cast<int>(across), static_cast<int>((panels + across - 1) / across));
    };
    const auto fault = [&](QSize grid) {
        const double shape = size.width() / grid.width() / (size.height() / grid.height());
        const double emptyCells = (grid.width() * grid.height()) - static_cast<double>(panels);
        return std::abs(std::log(shape * 3 / 4)) + (0.5 * emptyCells);
    };
    QSize best = gridOf(columns == 0 ? panels : std::min(columns, panels));
    for (std::size_t across = panels - 1; across > 0 && columns == 0; --across)
        best = fault(gridOf(across)) < fault(best) - 0.05 ? gridOf(across) : best;
    return best;
}

PlateLayout::PlateLayout(PlatePointer shown, const PlotStyle& style, QSize whole, std::size_t columns)
    : plate(std::move(shown)), size(whole) {
    const std::vector<FigurePointer>& panels = plate->panels;
    if (panels.size() == 1) {
        sheets = {FigurePlot::sheetFor(panels.front(), style, size)};
        corners = {{}};
        return;
    }
    caption = Caption(plate->shared, style, size);
    const int top = static_cast<int>(caption.heightAbove() + (3 * style.unit));
    const QSizeF room(size.width(), size.height() - top - caption.heightBelow());
    const QSize grid = gridFor(panels.size(), columns, room);
    const QSize cell(size.width() / grid.width(), static_cast<int>(room.height()) / grid.height());
    if (std::min(cell.width(), cell.height()) < 90 * style.unit)
        throw InputError("the figure is too small for " + countText(panels.size(), "panel") +
                         "; raise export.width or export.height, or lower export.font_size");
    // The margins of a column or a row grow until all of its panels have the same.
    const auto across = static_cast<std::size_t>(grid.width());
    std::vector<SheetRoom> rooms(panels.size(), {.tight = true});
    for (int round = 0; round < 3; ++round) {
        sheets.clear();
        for (std::size_t i = 0; i < panels.size(); ++i)
            sheets.push_back(FigurePlot::sheetFor(panels[i], style, cell, rooms[i]));
        for (std::size_t i = 0; i < panels.size(); ++i) {
            const QMarginsF needed = sheets[i].texts.margins;
            const double above = Caption(*panels[i], style, cell).heightAbove();
            for (std::size_t j = 0; j < panels.size(); ++j) {
                if (i % across == j % across)
                    rooms[j].axes = rooms[j].axes | QMarginsF(needed.left(), 0, needed.right(), 0);
                if (i / across != j / across)
                    continue;
                rooms[j].axes = rooms[j].axes | QMarginsF(0, 0, 0, needed.bottom());
                rooms[j].caption = rooms[j].caption | QMarginsF(0, above, 0, 0);
            }
        }
    }
    for (int i = 0; i < std::ssize(panels); ++i)
        corners.emplace_back((i % grid.width()) * cell.width(), top + ((i / grid.width()) * cell.height()));
}

void PlateLayout::draw(QPainter& painter) const {
    if (sheets.size() > 1) {
        painter.fillRect(QRect({}, size), sheets.front().style.background);
        caption.draw(painter);
    }
    for (std::size_t i = 0; i < sheets.size(); ++i) {
        painter.save();
        painter.translate(corners[i]);
        sheets[i].draw(painter, *plate->panels[i]);
        painter.restore();
    }
}

} // namespace stepscope::ui
