#include "app/command_line.h"
#include "app/commands.h"
#include "core/view/effort_table.h"

namespace stepscope::app {

void compareCommand(const QStringList& arguments) {
    const CommandLine commandLine(
        arguments, "FILE...", "Prints what each run of each file needs to reach a tolerance.",
        {{"tolerance", "The share of its start that the gradient's norm must fall to (1e-6).", "T"},
         {"table", "csv (the default), or latex for the package booktabs.", "FORM"},
         {"measure",
          "What a LaTeX table of several files shows: iterations (the default), gradients, values or "
          "seconds.",
          "M"},
         threadsOption()});
    const std::string text = commandLine.value("tolerance").value_or(exactText(usualTolerance));
    const auto number = parseNumber(text);
    checkValue(positive({.key = "--tolerance", .allowed = {0, 1}}), number ? Value(*number) : Value(text));
    const double tolerance = number.value_or(usualTolerance);
    const std::vector<Choice> forms{{"csv"}, {"latex"}};
    const std::string form = entryOf(forms, commandLine.value("table").value_or("csv"), "--table").key;
    const std::string measure =
        entryOf(effortMeasures(), commandLine.value("measure").value_or("iterations"), "--measure").key;
    std::vector<Efforts> all;
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        for (const RecordPointer& run : study.runs)
            run->search(*study.problem, task);
        const std::string source = commandLine.operands()[all.size()];
        const std::string name = nameOfExperiment(study.experiment, source);
        for (const Texts& notices : {study.problem->traits().notices, study.readings(), study.runNotices()})
            for (const std::string& notice : notices)
                inform(joined({source, notice}, ": "));
        all.push_back(effortsOf(study,
                                std::ranges::count(all, name, &Efforts::experiment) == 0 ? name : source,
                                tolerance, task));
    });
    print(form == "csv" ? effortCsv(all) : effortTable(all, tolerance, measure).latex());
}

} // namespace stepscope::app
