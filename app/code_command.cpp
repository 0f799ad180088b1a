#include "app/command_line.h"
#include "app/commands.h"
#include "core/experiment/numpy_code.h"
#include "ui/support/atomic_file.h"

namespace stepscope::app {

void codeCommand(const QStringList& arguments) {
    const CommandLine commandLine(arguments, "FILE",
                                  "Writes a run's method as a function that needs only NumPy.",
                                  {{"output", "The file to write.", "OUT"},
                                   {"run", "The run to write, instead of the first.", "NAME"},
                                   threadsOption()});
    const std::string output = commandLine.requiredValue("output");
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        const Texts names = study.experiment.runNames();
        const std::size_t chosen = runNamed(names, commandLine.value("run"));
        RunRecord& run = *study.runs[chosen];
        run.search(*study.problem, task);
        const auto code = numpyCodeOf(run, *study.problem, names[chosen], task);
        if (!code)
            throw InputError(inQuotes(names[chosen]) + " cannot be written as NumPy, since " + code.whyNot());
        ui::writeAtomically(output, *code);
    });
}

} // namespace stepscope::app
