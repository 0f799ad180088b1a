#include "app/command_line.h"
#include "app/commands.h"
#include "core/view/effort_table.h"
#include "ui/export/animation_file.h"

namespace stepscope::app {

void plotCommand(const QStringList& arguments) {
    Texts views;
    for (const ViewKind& kind : viewCatalogue())
        views.push_back(kind.key);
    const CommandLine commandLine(
        arguments, "FILE...",
        "Writes a view as a figure, its numbers, a matplotlib script or an animation. Size, style and "
        "options come from the file's [view] table.",
        {{"view",
          QString::fromStdString("One of " + listed(views, "or", views.size()) +
                                 ". With all, each pane is a panel. With several files, each file is one."),
          "VIEW"},
         {"output", QString::fromStdString("A name ending in " + ui::exportEndings() + "."), "OUT"},
         {"visible", "Limit a CSV to the range that the figure shows."},
         threadsOption()});
    const std::string key = commandLine.requiredValue("view");
    const ViewKind* const view =
        key == allPanesKey ? nullptr : &entryOf(viewCatalogue(), viewOfSlot(key), "--view");
    const std::filesystem::path output = commandLine.requiredValue("output");
    const ui::ExportFormat format = ui::exportFormatOf(output);
    const bool moving = format == ui::ExportFormat::Gif;
    const Texts sources = commandLine.operands();
    if (sources.size() > 1 && moving)
        throw InputError("an animation is made from one file");
    if ((sources.size() > 1 || view == nullptr) && format == ui::ExportFormat::Csv)
        throw InputError("a CSV holds the numbers of one view of one file");
    std::vector<Figure> figures;
    std::optional<ui::Page> page;
    std::size_t done = 0;
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        if (view == nullptr || view->needs.traces)
            executeStudy(study, task);
        for (const RecordPointer& run : study.runs)
            run->search(*study.problem, task);
        for (const Texts& notices : {study.problem->traits().notices, study.runNotices()})
            for (const std::string& notice : notices)
                inform(notice);
        if (moving) {
            const auto reel = ui::reelForExport(study, key, dataOfCommand(), task);
            if (reel->animation.scenes.size() == 1)
                inform("Nothing moves in this view, so there is one frame. Set animation.sweep to move a "
                       "slider.");
            ui::renderAnimation(reel, output)(task);
            return;
        }
        if (!page)
            page.emplace(study.experiment.view);
        for (Figure& figure : ui::figuresForExport(study, key, *page, sources.size(), task)) {
            if (sources.size() > 1 && figure.title.empty())
                figure.title = nameOfExperiment(study.experiment, sources[done]);
            // It would keep every file's runs in memory.
            if (sources.size() > 1)
                figure.numbers = nullptr;
            figures.push_back(std::move(figure));
        }
        if (++done < sources.size())
            return;
        const auto plate = std::make_shared<const ui::Plate>(std::move(figures));
        for (const std::string& note : plate->notes())
            inform(note);
        ui::renderFile(plate, *page, output, commandLine.isSet("visible"))(task);
    });
}

} // namespace stepscope::app
