#pragma once

#include "core/view/view.h"
#include "ui/export/plate.h"

#include <QImage>

// From a view to a file. The window and the command line both go through here.
namespace stepscope::ui {

enum class ExportFormat { Pdf, Svg, Png, Csv, Script, Gif };

struct FormatEntry {
    ExportFormat format;
    std::string ending; ///< Without the dot.
    std::string label;  ///< With & before its shortcut.
    std::string content;
};

/// The one list of formats.
const std::vector<FormatEntry>& exportFormats();
/// ".pdf, .svg, … or .gif".
std::string exportEndings();
/// By the name's ending, and CSV for standard output. Throws an input error for any other.
ExportFormat exportFormatOf(const std::filesystem::path& path);

/// The "export" options of the [view] table, worked out.
struct Page {
    /// Of the canvas that figures are laid out on, where a point is four pixels.
    static constexpr double pixelsPerInch = 288;

    explicit Page(const Settings& view);

    QSizeF inches;
    double dpi = 0;
    PlotStyle style;
    std::size_t columns = 0; ///< See `gridFor`.

    [[nodiscard]] QSize canvas() const { return (inches * pixelsPerInch).toSize(); }
};

/// With the detail that the page's size calls for.
ViewRequest requestForExport(const Study& study, const std::string& view);
/// For any thread. `view` may be `allPanesKey`, and then the views that do not apply are left out with a
/// note. The page is shared by so many `studies`. Throws an input error with the reason if nothing can be
/// shown.
std::vector<Figure> figuresForExport(const Study& study, const std::string& view, const Page& page,
                                     std::size_t studies, const Task& task);
/// The same for one study, on its own page.
PlatePointer figureForExport(const Study& study, const std::string& view, const Task& task);

// The two below take a millisecond of the GUI thread, as QCustomPlot is a widget. What they return does the
// rest on any thread.
using ImageMaker = std::function<QImage()>;
ImageMaker renderImage(const PlatePointer& plate, const Page& page, double dpi);

/// Writes atomically.
using FileWriter = std::function<void(const Task&)>;
/// For any format but GIF. `visibleOnly` limits a CSV to the figure's ranges.
FileWriter renderFile(const PlatePointer& plate, const Page& page, const std::filesystem::path& path,
                      bool visibleOnly = false);

} // namespace stepscope::ui
