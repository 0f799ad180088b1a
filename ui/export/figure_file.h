#pragma once

#include "core/view/view.h"
#include "ui/plots/figure_plot.h"

#include <QImage>

// From a view to a file. The window and the command line both go through here.
namespace stepscope::ui {

enum class ExportFormat { Png, Pdf, Svg, Csv };

/// By the name's ending. Throws an input error for any other.
ExportFormat exportFormatOf(const std::filesystem::path& path);

/// The "export" options of the [view] table, worked out.
struct Page {
    /// Of the canvas that figures are laid out on, where a point is four pixels.
    static constexpr double pixelsPerInch = 288;

    explicit Page(const Settings& view);

    QSizeF inches;
    double dpi = 0;
    PlotStyle style;

    [[nodiscard]] QSize canvas() const { return (inches * pixelsPerInch).toSize(); }
};

/// For any thread. Throws an input error with the reason if the view does not apply.
FigurePointer figureForExport(const Study& study, const std::string& view, const Task& task);

// These two need the GUI thread, as QCustomPlot is a widget.
QImage renderImage(const FigurePointer& figure, const Page& page, double dpi);

/// Encodes and writes atomically, on any thread.
using FileWriter = std::function<void(const Task&)>;
/// Draws the figure and leaves the slow part for later. `visibleOnly` limits a CSV to the figure's ranges.
FileWriter renderFile(const FigurePointer& figure, const Page& page, const std::filesystem::path& path,
                      bool visibleOnly = false);

} // namespace stepscope::ui
