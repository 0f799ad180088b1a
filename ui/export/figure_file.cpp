#include "ui/export/figure_file.h"

#include "core/view/view_settings.h"
#include "ui/support/atomic_file.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace stepscope::ui {
namespace {

QByteArray vectorBytes(const FigurePointer& figure, const Page& page, ExportFormat format) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (format == ExportFormat::Pdf) {
        QPdfWriter writer(&buffer);
        writer.setCreator("Stepscope");
        writer.setTitle(labelText(figure->title));
        writer.setResolution(static_cast<int>(Page::pixelsPerInch));
        const QPageSize size(page.inches * 72, QPageSize::Point, {}, QPageSize::ExactMatch);
        writer.setPageLayout({size, QPageLayout::Portrait, {}});
        // A page is a whole number of points.
        FigurePlot::paint(figure, page.style, size.sizePoints() * 4, writer);
    } else {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setTitle("Stepscope figure");
        generator.setDescription(
            labelText(figure->y.column + " against " + figure->x.column).toHtmlEscaped());
        generator.setResolution(static_cast<int>(Page::pixelsPerInch));
        generator.setSize(page.canvas());
        generator.setViewBox(QRect({}, page.canvas()));
        FigurePlot::paint(figure, page.style, page.canvas(), generator);
    }
    return buffer.data();
}

void writeBytes(const std::filesystem::path& path, const QByteArray& bytes) {
    writeAtomically(path, {bytes.constData(), static_cast<std::size_t>(bytes.size())});
}

} // namespace

ExportFormat exportFormatOf(const std::filesystem::path& path) {
    static const std::map<std::string, ExportFormat> formats{{".png", ExportFormat::Png},
                                                             {".pdf", ExportFormat::Pdf},
                                                             {".svg", ExportFormat::Svg},
                                                             {".csv", ExportFormat::Csv}};
    const auto found = formats.find(lowered(path.extension().string()));
    if (found == formats.end())
        throw InputError::inFile(path, 0, "the name must end in .png, .pdf, .svg or .csv");
    return found->second;
}

Page::Page(const Settings& view) {
    const auto options = readOptions<ExportOptions>(view, "export");
    inches = {options.width, options.height};
    dpi = static_cast<double>(options.dpi);
    style = PlotStyle::forExport(options.style, options.fontSize * pixelsPerInch / 72);
    style.notes = options.notes;
}

FigurePointer figureForExport(const Study& study, const std::string& view, const Task& task) {
    const auto options = readOptions<ExportOptions>(study.experiment.view, "export");
    const QSizeF inches(options.width, options.height);
    // Detail for about 200 dpi of the plot area, whatever the file's kind.
    const auto pixels = [](double length) {
        return static_cast<int>(std::clamp(200 * (length - 0.6), 100.0, 2000.0));
    };
    auto figure = std::make_shared<const Figure>(
        buildFigure({study, view, pixels(inches.width()), pixels(inches.height())}, task));
    if (!figure->obstacle.empty())
        throw InputError("the view " + inQuotes(view) + " has nothing to show. " + figure->obstacle);
    return figure;
}

QImage renderImage(const FigurePointer& figure, const Page& page, double dpi) {
    const QSize size = (page.inches * dpi).toSize();
    if (static_cast<double>(size.width()) * size.height() > 2e8 ||
        std::max(size.width(), size.height()) > 32'000)
        throw InputError("an image of " + std::to_string(size.width()) + " × " +
                         std::to_string(size.height()) + " pixels is too large; lower the dpi or the size");
    QImage image(size, QImage::Format_RGB32);
    if (image.isNull())
        throw std::bad_alloc();
    image.fill(page.style.background);
    FigurePlot::paint(figure, page.style, page.canvas(), image, dpi / Page::pixelsPerInch);
    const auto perMetre = static_cast<int>(std::lround(dpi / 0.0254));
    image.setDotsPerMeterX(perMetre);
    image.setDotsPerMeterY(perMetre);
    return image;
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
    if (format != ExportFormat::Png)
        return [path, bytes = vectorBytes(figure, page, format)](const Task&) { writeBytes(path, bytes); };
    return [path, image = renderImage(figure, page, page.dpi)](const Task&) {
        QBuffer buffer;
        if (!image.save(&buffer, "PNG"))
            throw std::runtime_error(path.string() + ": the image cannot be encoded");
        writeBytes(path, buffer.data());
    };
}

} // namespace stepscope::ui
