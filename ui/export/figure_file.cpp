#include "ui/export/figure_file.h"

#include "core/base/memory.h"
#include "core/view/panels.h"
#include "core/view/view_settings.h"
#include "ui/export/script_file.h"
#include "ui/support/atomic_file.h"
#include "ui/support/qt_text.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QRegularExpression>
#include <QSvgGenerator>

namespace stepscope::ui {
namespace {

void drawOn(QPaintDevice& device, const PlateLayout& layout, double scale = 1) {
    QPainter painter;
    if (!painter.begin(&device))
        throw std::runtime_error("the figure cannot be drawn");
    painter.scale(scale, scale);
    layout.draw(painter);
}

QPageSize pageSizeOf(const Page& page) {
    return QPageSize(page.inches * 72, QPageSize::Point, {}, QPageSize::ExactMatch);
}

QByteArray vectorBytes(const PlateLayout& layout, const Page& page, ExportFormat format) {
    const Figure& figure = *layout.plate->panels.front();
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == ExportFormat::Pdf) {
        QPdfWriter writer(&buffer);
        writer.setCreator("Stepscope");
        writer.setTitle(layout.sheets.size() > 1 ? QString() : labelText(figure.title));
        writer.setResolution(static_cast<int>(Page::pixelsPerInch));
        writer.setPageLayout({pageSizeOf(page), QPageLayout::Portrait, {}});
        drawOn(writer, layout);
    } else {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setTitle("Stepscope figure");
        generator.setDescription(labelText(figure.y.column + " against " + figure.x.column).toHtmlEscaped());
        generator.setResolution(static_cast<int>(Page::pixelsPerInch));
        generator.setSize(page.canvas());
        generator.setViewBox(QRect({}, page.canvas()));
        drawOn(generator, layout);
    }
    return buffer.data();
}

/// In huge pages, since freeing hundreds of megabytes of small ones holds up every thread.
QImage largeImage(QSize size) {
    void* const pixels = allocateAligned(sizeof(QRgb) * static_cast<std::size_t>(size.width()) *
                                         static_cast<std::size_t>(size.height()));
    QImage image(static_cast<uchar*>(pixels), size.width(), size.height(), QImage::Format_RGB32, freeAligned,
                 pixels);
    if (image.isNull()) {
        freeAligned(pixels);
        throw std::bad_alloc();
    }
    return image;
}

/// With detail for about 200 dpi of the plot area, whatever the file's kind.
ViewRequest requestAtSize(const Study& study, const std::string& view, QSizeF inches) {
    const auto pixels = [](double length) {
        return static_cast<int>(std::clamp(200 * (length - 0.6), 100.0, 2000.0));
    };
    return {study, view, pixels(inches.width()), pixels(inches.height())};
}

/// On a LaTeX page, the symbols in the views' own titles are expected in italics.
void typesetTitle(Axis& axis) {
    static const QRegularExpression symbols(
        R"((?<![^ (])([fF] − [fF]\*|[fF]\*|‖∇[fF]‖|^a$|[fFnxyλμ])(?![^ ,)]))");
    axis.title = qText(axis.title).replace(symbols, "$\\1$").replace("*$", "^*$").toStdString();
}

void writeBytes(const std::filesystem::path& path, const QByteArray& bytes) {
    writeAtomically(path, {bytes.constData(), static_cast<std::size_t>(bytes.size())});
}

} // namespace

const std::vector<FormatEntry>& exportFormats() {
    static const std::vector<FormatEntry> formats{
        {ExportFormat::Pdf, "pdf", "&PDF", "A vector figure"},
        {ExportFormat::Svg, "svg", "&SVG", "A vector figure"},
        {ExportFormat::Png, "png", "P&NG", "An image"},
        {ExportFormat::Csv, "csv", "&CSV", "The figure's numbers"},
        {ExportFormat::Script, "py", "Sc&ript", "A matplotlib script that draws the figure"},
        {ExportFormat::Gif, "gif", "&GIF", "An animation"}};
    return formats;
}

std::string exportEndings() {
    Texts endings;
    for (const FormatEntry& entry : exportFormats())
        endings.push_back("." + entry.ending);
    return listed(endings, "or");
}

ExportFormat exportFormatOf(const std::filesystem::path& path) {
    for (const FormatEntry& entry : exportFormats())
        if (lowered(path.extension().string()) == "." + entry.ending)
            return entry.format;
    if (path != "-")
        throw InputError::inFile(path.string(), 0, "the name must end in " + exportEndings());
    return ExportFormat::Csv;
}

Page::Page(const Settings& view) {
    const auto options = readOptions<ExportOptions>(view, "export");
    inches = {options.width, options.height};
    dpi = static_cast<double>(options.dpi);
    style = PlotStyle::forExport(options.style, options.fontSize * pixelsPerInch / 72, options.serif);
    columns = options.columns;
    style.notes = options.notes;
}

ViewRequest requestForExport(const Study& study, const std::string& view) {
    const auto options = readOptions<ExportOptions>(study.experiment.view, "export");
    return requestAtSize(study, view, {options.width, options.height});
}

std::vector<Figure> figuresForExport(const Study& study, const std::string& view, const Page& page,
                                     std::size_t studies, const Task& task) {
    const Texts views = view == allPanesKey ? slotsInFigure(study.experiment.view) : Texts{view};
    if (views.empty())
        throw InputError("no pane shows a plot");
    const QSize grid = gridFor(studies * views.size(), page.columns, page.inches);
    const QSizeF inches(page.inches.width() / grid.width(), page.inches.height() / grid.height());
    std::vector<Figure> figures;
    Texts obstacles;
    for (const std::string& one : views) {
        Figure figure = buildFigure(requestAtSize(study, one, inches), task);
        const auto labels = readOptions<FigureLabels>(study.experiment.view, one);
        for (const auto& [axis, given] : {std::pair(&figure.x, &labels.x), {&figure.y, &labels.y}})
            if (page.style.font.styleHint() == QFont::Serif && given->empty())
                typesetTitle(*axis);
        if (figure.heat && page.style.font.styleHint() == QFont::Serif)
            typesetTitle(figure.heat->scale);
        if (figure.obstacle.empty())
            figures.push_back(std::move(figure));
        else
            obstacles.push_back("the view " + inQuotes(one) + " has nothing to show. " + figure.obstacle);
    }
    if (figures.empty())
        throw InputError(obstacles.front());
    for (Figure& figure : figures)
        for (const std::string& obstacle : obstacles)
            figure.notes.push_back("A pane is left out, since " + obstacle);
    return figures;
}

PlatePointer figureForExport(const Study& study, const std::string& view, const Task& task) {
    return std::make_shared<const Plate>(figuresForExport(study, view, Page(study.experiment.view), 1, task));
}

ImageMaker renderImage(const PlatePointer& plate, const Page& page, double dpi) {
    const QSize size = (page.inches * dpi).toSize();
    if (static_cast<double>(size.width()) * size.height() > 2e8 ||
        std::max(size.width(), size.height()) > 32'000)
        throw InputError("an image of " + std::to_string(size.width()) + " × " +
                         std::to_string(size.height()) + " pixels is too large; lower the dpi or the size");
    return [=, layout = PlateLayout(plate, page.style, page.canvas(), page.columns)] {
        QImage image = largeImage(size);
        image.fill(page.style.background);
        drawOn(image, layout, dpi / Page::pixelsPerInch);
        const auto perMetre = static_cast<int>(std::lround(dpi / 0.0254));
        image.setDotsPerMeterX(perMetre);
        image.setDotsPerMeterY(perMetre);
        return image;
    };
}

FileWriter renderFile(const PlatePointer& plate, const Page& page, const std::filesystem::path& path,
                      bool visibleOnly) {
    const ExportFormat format = exportFormatOf(path);
    if (format == ExportFormat::Csv) {
        if (plate->panels.size() > 1)
            throw InputError("a CSV holds the numbers of one view");
        const FigurePointer& figure = plate->panels.front();
        const auto visible =
            visibleOnly ? std::optional(Box{figure->x.range, figure->y.range}) : std::nullopt;
        return [figure, path, visible](const Task& task) {
            streamAtomically(path, [&](const TextSink& sink) { figure->writeNumbers(sink, visible, task); });
        };
    }
    if (format == ExportFormat::Script)
        return [=, layout = PlateLayout(plate, page.style, page.canvas(), page.columns)](const Task&) {
            writeScript(layout, page, path);
        };
    if (format != ExportFormat::Png) {
        // A PDF's page is a whole number of points.
        const QSize size = format == ExportFormat::Pdf ? pageSizeOf(page).sizePoints() * 4 : page.canvas();
        return [=, layout = PlateLayout(plate, page.style, size, page.columns)](const Task& task) {
            const QByteArray bytes = vectorBytes(layout, page, format);
            task.throwIfCancelled();
            writeBytes(path, bytes);
        };
    }
    return [path, image = renderImage(plate, page, page.dpi)](const Task& task) {
        QBuffer buffer;
        if (!image().save(&buffer, "PNG"))
            throw std::runtime_error(path.string() + ": the image cannot be encoded");
        task.throwIfCancelled();
        writeBytes(path, buffer.data());
    };
}

} // namespace stepscope::ui
