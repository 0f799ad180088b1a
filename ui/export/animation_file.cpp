#include "ui/export/animation_file.h"

#include "ui/export/colour_table.h"
#include "ui/export/gif_writer.h"
#include "ui/plots/card_html.h"
#include "ui/support/atomic_file.h"

#include <QAbstractTextDocumentLayout>
#include <QPainter>
#include <QTextDocument>

namespace stepscope::ui {
namespace {

/// Its answers, without their evidence.
void drawCard(QPainter& painter, const MethodCard& card, const Page& page) {
    // The card's margins are in pixels of a screen.
    const double unit = page.style.unit;
    QTextDocument document;
    document.setDocumentMargin(10);
    document.setUseDesignMetrics(true);
    document.setDefaultFont(page.style.scaledFont(0.9 / unit));
    document.setHtml(cardHtml(card, page.style, nullptr));
    document.setTextWidth(page.canvas().width() / unit);
    painter.scale(unit, unit);
    QAbstractTextDocumentLayout::PaintContext context;
    context.palette.setColor(QPalette::Text, page.style.foreground);
    document.documentLayout()->draw(&painter, context);
}

QImage frameOf(const Reel& reel, const std::vector<Sheet>& sheets, const Scene& scene) {
    const PlotStyle& style = reel.page.style;
    const QSize pane = reel.page.canvas();
    const int side = sheets.size() > 1 ? 2 : 1;
    const QFont font = style.scaledFont(side > 1 ? 1.4 : 1.12);
    const double top = 1.6 * font.pixelSize();
    const double scale = static_cast<double>(reel.options.pixels) / (side * pane.width());
    const QSize size = (QSizeF(side * pane.width(), top + (side * pane.height())) * scale).toSize();
    if (size.height() > 8000)
        throw InputError("an animation " + std::to_string(size.height()) +
                         " pixels high is too large; lower its width");
    QImage image(size, QImage::Format_RGB32);
    if (image.isNull())
        throw std::bad_alloc();
    image.fill(style.background);
    QPainter painter(&image);
    painter.scale(scale, scale);
    painter.setFont(font);
    painter.setPen(style.foreground);
    // From a fixed place, so that it does not shake.
    painter.drawText(QPointF(0.42 * side * pane.width(), 0.8 * top), labelText(scene.heading));
    for (int i = 0; const Figure& figure : scene.figures) {
        const int row = i / 2;
        painter.save();
        painter.translate((i % 2) * pane.width(), top + (row * pane.height()));
        painter.setClipRect(QRect({}, pane));
        painter.setFont(style.font);
        if (reel.animation.views[static_cast<std::size_t>(i)] == methodCardKey)
            drawCard(painter, scene.card, reel.page);
        else if (figure.obstacle.empty())
            sheets[static_cast<std::size_t>(i)].draw(painter, figure);
        else
            painter.drawText(QRect({}, pane).adjusted(40, 0, -40, 0),
                             static_cast<int>(Qt::AlignCenter) | Qt::TextWordWrap,
                             labelText(figure.obstacle));
        painter.restore();
        ++i;
    }
    return image;
}

} // namespace

std::shared_ptr<const Reel> reelForExport(const Study& study, const std::string& view, DataSource& data,
                                          const Task& task) {
    const Settings& settings = study.experiment.view;
    Reel reel{animationOf(requestForExport(study, view), data, task), Page(settings),
              readOptions<AnimationOptions>(settings, "animation")};
    reel.captionRooms.resize(reel.animation.views.size());
    for (const Scene& scene : reel.animation.scenes) {
        for (std::size_t i = 0; i < scene.figures.size(); ++i) {
            const Caption caption(scene.figures[i], reel.page.style, reel.page.canvas());
            reel.captionRooms[i] =
                reel.captionRooms[i] | QMarginsF(0, caption.heightAbove(), 0, caption.heightBelow());
        }
    }
    return std::make_shared<const Reel>(std::move(reel));
}

FileWriter renderAnimation(const std::shared_ptr<const Reel>& reel, const std::filesystem::path& path) {
    std::vector<Sheet> sheets;
    for (std::size_t i = 0; i < reel->animation.views.size(); ++i) {
        const Figure* figure = &reel->animation.scenes.front().figures[i];
        for (const Scene& scene : reel->animation.scenes)
            figure = figure->obstacle.empty() ? figure : &scene.figures[i];
        sheets.push_back(FigurePlot::sheetFor({reel, figure}, reel->page.style, reel->page.canvas(),
                                              {reel->captionRooms[i]}));
    }
    return [reel, sheets, path](const Task& task) {
        static constexpr double pauseAtEnd = 1.5;
        const std::vector<Scene>& scenes = reel->animation.scenes;
        std::vector<QImage> samples;
        for (const std::size_t quarter : {0U, 1U, 2U, 3U, 4U})
            samples.push_back(frameOf(*reel, sheets, scenes[(scenes.size() - 1) * quarter / 4]));
        ColourTable table(samples, GifWriter::mostColours);
        streamAtomically(path, [&](const TextSink& sink) {
            GifWriter gif(sink, samples.front().size(), table.colours());
            for (std::size_t i = 0; i < scenes.size(); ++i) {
                task.throwIfCancelled();
                task.report("Drawing frame " + countText(i + 1) + " of " + countText(scenes.size()));
                const double end = (reel->options.seconds * static_cast<double>(i + 1) /
                                    static_cast<double>(scenes.size())) +
                                   (i + 1 == scenes.size() ? pauseAtEnd : 0);
                if (i == 0 || gif.hasTimeFor(end))
                    gif.add(table.indexed(frameOf(*reel, sheets, scenes[i])), end);
            }
            gif.finish();
        });
    };
}

} // namespace stepscope::ui
