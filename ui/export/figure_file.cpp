#include "ui/export/figure_file.h"

#include "core/base/memory.h"
#include "core/view/view_settings.h"
#include "ui/export/script_file.h"
#include "ui/support/atomic_file.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace stepscope::ui {
namespace {

void drawOn(QPaintDevice& device, const Sheet& sheet, const Figure& figure, double scale = 1) {
    QPainter painter;
    if (!painter.begin(&device))
        throw std::runtime_error("the figure cannot be drawn");
    painter.scale(scale, scale);
    sheet.draw(painter, figure);
}

QPageSize pageSizeOf(const Page& page) {
    return QPageSize(page.inches * 72, QPageSize::Point, {}, QPageSize::ExactMatch);
}

QByteArray vectorBytes(const Figure& figure, const Sheet& sheet, const Page& page, ExportFormat format) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == ExportFormat::Pdf) {
        QPdfWriter writer(&buffer);
        writer.setCreator("Stepscope");
        writer.setTitle(labelText(figure.title));
        writer.setResolution(static_cast<int>(Page::pixelsPerInch));
        writer.setPageLayout({pageSizeOf(page), QPageLayout::Portrait, {}});
        drawOn(writer, sheet, figure);
    } else {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setTitle("Stepscope figure");
        generator.setDescription(labelText(figure.y.column + " against " + figure.x.column).toHtmlEscaped());
        generator.setResolution(static_cast<int>(Page::pixelsPerInch));
        generator.setSize(page.canvas());
        generator.setViewBox(QRect({}, page.canvas()));
        drawOn(generator, sheet, figure);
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
        throw InputError::inFile(path, 0, "the name must end in " + exportEndings());
    return ExportFormat::Csv;
}

Page::Page(const Settings& view) {
    const auto options = readOptions<ExportOptions>(view, "export");
    inches = {options.width, options.height};
    dpi = static_cast<double>(options.dpi);
    style = PlotStyle::forExport(options.style, options.fontSize * pixelsPerInch / 72);
    style.notes = options.notes;
}

ViewRequest requestForExport(const Study& study, const std::string& view) {
    const auto options = readOptions<ExportOptions>(study.experiment.view, "export");
    const QSizeF inches(options.width, options.height);
    // Detail for about 200 dpi of the plot area, whatever the file's kind.
    const auto pixels = [](double length) {
        return static_cast<int>(std::clamp(200 * (length - 0.6), 100.0, 2000.0));
    };
    return {study, view, pixels(inches.width()), pixels(inches.height())};
}

FigurePointer figureForExport(const Study& study, const std::string& view, const Task& task) {
    auto figure = std::make_shared<const Figure>(buildFigure(requestForExport(study, view), task));
    if (!figure->obstacle.empty())
        throw InputError("the view " + inQuotes(view) + " has nothing to show. " + figure->obstacle);
    return figure;
}

ImageMaker renderImage(const FigurePointer& figure, const Page& page, double dpi) {
    const QSize size = (page.inches * dpi).toSize();
    if (static_cast<double>(size.width()) * size.height() > 2e8 ||
        std::max(size.width(), size.height()) > 32'000)
        throw InputError("an image of " + std::to_string(size.width()) + " × " +
                         std::to_string(size.height()) + " pixels is too large; lower the dpi or the size");
    return [=, sheet = FigurePlot::sheetFor(figure, page.style, page.canvas())] {
        QImage image = largeImage(size);
        image.fill(page.style.background);
        drawOn(image, sheet, *figure, dpi / Page::pixelsPerInch);
        const auto perMetre = static_cast<int>(std::lround(dpi / 0.0254));
        image.setDotsPerMeterX(perMetre);
        image.setDotsPerMeterY(perMetre);
        return image;
    };
}

FileWriter renderFile(const FigurePointer& figure, const Page& page, const std::filesystem::path& path,
                      bool visibleOnly) {
    const ExportFormat format = exportFormatOf(path);
    if (format == ExportFormat::Csv) {
        const auto visible =
            visibleOnly ? std::optional(Box{figure->x.range, figure->y.range}) : std::nullopt;
        return [figure, path, visible](const Task& task) {
            streamAtomically(path, [&](const TextSink& sink) { figure->writeNumbers(sink, visible, task); });
        };
    }
    if (format == ExportFormat::Script)
        return [=](const Task&) { writeScript(*figure, page, path); };
    if (format != ExportFormat::Png) {
        // A PDF's page is a whole number of points.
        const QSize size = format == ExportFormat::Pdf ? pageSizeOf(page).sizePoints() * 4 : page.canvas();
        return [=, sheet = FigurePlot::sheetFor(figure, page.style, size)](const Task& task) {
            const QByteArray bytes = vectorBytes(*figure, sheet, page, format);
            task.throwIfCancelled();
            writeBytes(path, bytes);
        };
    }
    return [path, image = renderImage(figure, page, page.dpi)](const Task& task) {
        QBuffer buffer;
        if (!image().save(&buffer, "PNG"))
            throw std::runtime_error(path.string() + ": the image cannot be encoded");
        task.throwIfCancelled();
        writeBytes(path, buffer.data());
    };
}

} // namespace stepscope::ui
