#include "app/command_line.h"
#include "app/commands.h"
#include "ui/export/figure_file.h"
#include "ui/support/atomic_file.h"

namespace stepscope::app {

void plotCommand(const QStringList& arguments) {
    Texts views;
    for (const ViewKind& kind : viewCatalogue())
        views.push_back(kind.key);
    const CommandLine commandLine(
        arguments, "FILE",
        "Writes a view as a figure, or its numbers. Size, style and options come from the file's [view] "
        "table.",
        {{"view", QString::fromStdString("One of " + listed(views, "or", views.size()) + "."), "VIEW"},
         {"output", "A name ending in .png, .pdf, .svg or .csv.", "OUT"},
         {"visible", "Limit a CSV to the range that the figure shows."},
         threadsOption()});
    const ViewKind& view = entryOf(viewCatalogue(), commandLine.requiredValue("view"), "--view");
    const std::filesystem::path output = commandLine.requiredValue("output");
    ui::exportFormatOf(output);
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        ui::requireWritable(output);
        if (view.needs.traces)
            executeStudy(study, task);
        for (const RecordPointer& run : study.runs)
            run->search(*study.problem, task);
        const ui::FigurePointer figure = ui::figureForExport(study, view.key, task);
        for (const Texts& notices : {study.problem->traits().notices, study.runNotices(), figure->notes})
            for (const std::string& notice : notices)
                inform(notice);
        ui::renderFile(figure, ui::Page(study.experiment.view), output, commandLine.isSet("visible"))(task);
    });
}

} // namespace stepscope::app
