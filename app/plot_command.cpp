#include "app/command_line.h"
#include "app/commands.h"
#include "ui/export/animation_file.h"

namespace stepscope::app {

void plotCommand(const QStringList& arguments) {
    Texts views;
    for (const ViewKind& kind : viewCatalogue())
        views.push_back(kind.key);
    const CommandLine commandLine(
        arguments, "FILE",
        "Writes a view as a figure, its numbers, a matplotlib script or an animation. Size, style and "
        "options come from the file's [view] table.",
        {{"view",
          QString::fromStdString("One of " + listed(views, "or", views.size()) +
                                 ". For a GIF, all is the four panes."),
          "VIEW"},
         {"output", QString::fromStdString("A name ending in " + ui::exportEndings() + "."), "OUT"},
         {"visible", "Limit a CSV to the range that the figure shows."},
         threadsOption()});
    const std::string key = commandLine.requiredValue("view");
    const ViewKind* const view = key == allPanesKey ? nullptr : &entryOf(viewCatalogue(), key, "--view");
    const std::filesystem::path output = commandLine.requiredValue("output");
    const bool moving = ui::exportFormatOf(output) == ui::ExportFormat::Gif;
    if (view == nullptr && !moving)
        throw InputError("--view", "may be \"all\" only for a .gif");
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
        const ui::FigurePointer figure = ui::figureForExport(study, key, task);
        for (const std::string& note : figure->notes)
            inform(note);
        ui::renderFile(figure, ui::Page(study.experiment.view), output, commandLine.isSet("visible"))(task);
    });
}

} // namespace stepscope::app
