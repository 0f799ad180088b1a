#include "app/command_line.h"
#include "app/commands.h"
#include "app/json.h"
#include "core/base/parallel.h"
#include "core/experiment/run_report.h"
#include "core/experiment/worst_function.h"
#include "core/storage/experiment_file.h"
#include "ui/support/atomic_file.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

namespace stepscope::app {
namespace {

QJsonObject jsonOf(const std::string& name, const RunReport& report, double convexity) {
    const Convergence found = *report.always(convexity);
    const auto theorem = report.theorem(convexity);
    return {{"name", json(name)},
            {"converges", json(verdictKey(found.answer))},
            {"rate", json(found.rate)},
            {"power", json(found.power)},
            {"witness", found.counterexample ? json(witnessKey(found.counterexample->kind)) : QJsonValue()},
            {"reason", json(report.reasonOfAlways(convexity))},
            {"measure", theorem ? json(theorem::measureKey((*theorem)->measure)) : QJsonValue()},
            {"bound", theorem ? json((*theorem)->bound) : QJsonValue()}};
}

/// The experiment on the counterexample, with the failing run first.
Experiment failingExperiment(const Study& study, std::size_t run, const Convergence& found, double convexity,
                             const Task& task) {
    const Texts names = study.experiment.runNames();
    if (!found.counterexample)
        throw InputError(inQuotes(names[run]) + " has no counterexample to write. " + found.reason);
    Experiment experiment = study.experiment;
    FunctionAdopter(study, {.convexity = convexity}, task)
        .adopt(experiment, experiment.runs[run].id, *found.counterexample);
    // Names and colours that follow from a run's place must not change with it.
    for (std::size_t i = 0; run > 0 && i < names.size(); ++i) {
        experiment.runs[i].set("name", names[i]);
        experiment.runs[i].set("colour", study.experiment.runColour(i) + 1.0);
    }
    const auto chosen = experiment.runs.begin() + static_cast<std::ptrdiff_t>(run);
    std::rotate(experiment.runs.begin(), chosen, chosen + 1);
    experiment.runs.front().erase("hidden");
    experiment.view.erase("selected");
    return experiment;
}

} // namespace

void proveCommand(const QStringList& arguments) {
    const CommandLine commandLine(
        arguments, "FILE", "Prints whether each run converges on every convex function, as JSON.",
        {{"strong", "Only on functions that are as strongly convex as the objective."},
         {"run", "The run for the files below, instead of the first.", "NAME"},
         {"function", "Write an experiment in which the run fails.", "OUT.toml"},
         {"certificate", "Write a Python script that checks the proof again.", "OUT.py"},
         {"theorem", "Write the theorem and its proof as a LaTeX document.", "OUT.tex"},
         threadsOption()});
    const auto functionPath = commandLine.value("function");
    const auto certificatePath = commandLine.value("certificate");
    const auto theoremPath = commandLine.value("theorem");
    withStudy(commandLine, [&](const Study& study, const Task& task) {
        const Problem& problem = *study.problem;
        const Texts names = study.experiment.runNames();
        const std::size_t chosen = runNamed(names, commandLine.value("run"));
        const double smoothness = problem.trustedSmoothness(task);
        const double convexity = commandLine.isSet("strong") ? convexityOf(problem, task) : 0;
        if (commandLine.isSet("strong") && convexity == 0)
            inform("The objective is not known to be strongly convex, so m is 0.");
        for (const RecordPointer& run : study.runs)
            run->search(problem, task);
        informOfAssumptions(study, task, true);
        std::vector<QJsonObject> results(names.size());
        parallelFor(names.size(), [&](std::size_t i) {
            results[i] = jsonOf(names[i], RunReport(*study.runs[i], problem, task), convexity);
        });
        // A run has a proof or a counterexample, so a caller who does not know the answer may ask for both.
        const RunReport report(*study.runs[chosen], problem, task);
        const auto found = report.always(convexity);
        if (functionPath && !((certificatePath || theoremPath) && found->answer == Converges::Yes)) {
            ui::writeAtomically(*functionPath,
                                experimentText(failingExperiment(study, chosen, *found, convexity, task),
                                               std::filesystem::absolute(*functionPath).parent_path()));
        } else {
            if (theoremPath)
                ui::writeAtomically(
                    *theoremPath, latexDocumentOf(report.statedTheorem(convexity, names[chosen]).page(task)));
            if (certificatePath)
                ui::writeAtomically(*certificatePath, report.proofScript(convexity, names[chosen]));
        }
        if (functionPath == "-" || certificatePath == "-" || theoremPath == "-")
            return;
        QJsonArray runs;
        for (const QJsonObject& result : results)
            runs.append(result);
        print(QJsonDocument(QJsonObject{{"L", json(smoothness)},
                                        {"L_is_local", problem.smoothnessIsLocal()},
                                        {"L_is_assumed", !problem.doubtAboutSmoothness(task).empty()},
                                        {"m", json(rounded(convexity * smoothness, 14))},
                                        {"runs", runs}})
                  .toJson()
                  .toStdString());
    });
}

} // namespace stepscope::app
