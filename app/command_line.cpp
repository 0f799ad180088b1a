#include "app/command_line.h"

#include "app/progress_bar.h"
#include "core/base/parallel.h"
#include "core/data/data_source.h"
#include "core/platform/platform.h"
#include "ui/document/examples.h"
#include "ui/support/atomic_file.h"

#include <QThreadPool>

#include <map>

namespace stepscope::app {
namespace {

/// By the file that each replaces.
using Outputs = std::map<std::filesystem::path, QCommandLineOption>;

std::string flagOf(const QCommandLineOption& option) {
    return "--" + option.names().front().toStdString();
}

Outputs writableOutputs(const CommandLine& commandLine) {
    Outputs outputs;
    for (const QCommandLineOption& option : commandLine.outputs()) {
        const auto path = commandLine.value(option.names().front());
        const std::filesystem::path replaced = path ? ui::requireWritable(*path) : "";
        if (!replaced.empty() && !outputs.emplace(replaced, option).second)
            throw InputError(flagOf(option), "names the same file as " + flagOf(outputs.at(replaced)));
    }
    return outputs;
}

/// `design` writes the whole experiment with one more run, so its output may be the experiment itself.
bool extendsTheExperiment(const QCommandLineOption& option) {
    return flagOf(option) == "--output" && option.valueName().endsWith(".toml");
}

/// Files are compared as the system knows them, so no link or other spelling of a path hides an input.
void protectInputs(const Outputs& outputs, const std::string& operand, const Experiment& experiment) {
    std::error_code ignored;
    for (const auto& [replaced, option] : outputs) {
        for (const std::string& key : experiment.pathKeys())
            if (std::filesystem::equivalent(replaced, experiment.dataPath(key), ignored))
                throw InputError(flagOf(option), "would replace the experiment's data; choose another name");
        if (!std::filesystem::equivalent(replaced, operand, ignored))
            continue;
        if (!extendsTheExperiment(option))
            throw InputError(flagOf(option), "would replace the experiment; choose another name");
        inform(flagOf(option) + " is the experiment itself. Its runs stay, and the result is added to them.");
    }
}

} // namespace

CommandLine::CommandLine(const QStringList& arguments, const QString& operand, const QString& description,
                         const QList<QCommandLineOption>& options) {
    parser_.addOptions(options);
    std::ranges::copy_if(options, std::back_inserter(outputs_), [](const QCommandLineOption& option) {
        return option.valueName().startsWith("OUT");
    });
    if (operand.startsWith("FILE"))
        parser_.addOption({"allow-code", "Run the Python file that the experiment has as its objective."});
    parser_.addOption({{"h", "help"}, "Show this help."});
    parser_.setApplicationDescription(description);
    const std::string command = "stepscope " + arguments.front().toStdString();
    if (!parser_.parse(arguments))
        throw InputError(parser_.errorText().toLatin1().toStdString() + " See \"" + command + " --help\".");
    if (parser_.isSet("help")) {
        const QString help = parser_.helpText();
        print("Usage: " + command + " " +
              (operand + " [options]" + help.mid(help.indexOf('\n'))).toStdString());
        throw HelpShown();
    }
    const QStringList operands = parser_.positionalArguments();
    if (operands.size() > 1 && !operand.endsWith("..."))
        throw InputError("unexpected argument " + inQuotes(operands[1].toLatin1().toStdString()) +
                         "; see \"" + command + " --help\"");
    if (operands.empty() && !operand.startsWith('['))
        throw InputError("\"" + command + "\" needs an experiment file, or example:NAME");
}

std::optional<std::string> CommandLine::operand() const {
    const QStringList operands = parser_.positionalArguments();
    return operands.empty() ? std::nullopt : std::optional(operands.front().toLatin1().toStdString());
}

Texts CommandLine::operands() const {
    Texts all;
    for (const QString& operand : parser_.positionalArguments())
        all.push_back(operand.toLatin1().toStdString());
    return all;
}

std::optional<std::string> CommandLine::value(const QString& option) const {
    return parser_.isSet(option) ? std::optional(parser_.value(option).toLatin1().toStdString())
                                 : std::nullopt;
}

std::string CommandLine::requiredValue(const QString& option) const {
    if (const auto text = value(option))
        return *text;
    throw InputError("--" + option.toStdString() + " is required");
}

std::optional<std::size_t> CommandLine::wholeValue(const QString& option, std::size_t least,
                                                   std::size_t most) const {
    const auto text = value(option);
    if (!text)
        return std::nullopt;
    const auto number = parseNumber(*text);
    checkValue({.key = "--" + option.toStdString(),
                .kind = ValueKind::Integer,
                .allowed = {static_cast<double>(least), static_cast<double>(most)}},
               number ? Value(*number) : Value(*text));
    return static_cast<std::size_t>(number.value_or(0));
}

DataSource& dataOfCommand() {
    static DataSource data;
    return data;
}

QCommandLineOption threadsOption() {
    return {"threads", "Use at most N threads. The results are the same.", "N"};
}

void withStudy(const CommandLine& commandLine, const std::function<void(const Study&, const Task&)>& use,
               const std::function<void(Experiment&)>& adjust) {
    const auto threads = commandLine.wholeValue("threads", 1, 4096);
    limitThreads(threads.value_or(0));
    // Qt hands large fills of an image to this pool, and waits meanwhile.
    if (threads)
        QThreadPool::globalInstance()->setMaxThreadCount(static_cast<int>(*threads));
    const Outputs outputs = writableOutputs(commandLine);
    std::vector<ExperimentFile> files;
    for (const std::string& operand : commandLine.operands())
        protectInputs(outputs, operand, files.emplace_back(ui::loadExperiment(operand)).experiment);
    if (commandLine.isSet("allow-code"))
        dataOfCommand().code().allowAll();
    const Task task;
    for (ExperimentFile& file : files) {
        try {
            if (adjust) {
                checkExperiment(file.experiment);
                adjust(file.experiment);
            }
            Study study;
            ProgressBar bar(task);
            study = prepareStudy(file.experiment, dataOfCommand(), task);
            bar.follow(study);
            use(study, task);
        } catch (InputError& error) {
            if (error.field().section != Section::None)
                file.locate(error);
            throw;
        }
    }
}

std::size_t runNamed(const Texts& names, const std::optional<std::string>& name) {
    const auto found = name ? std::ranges::find(names, *name) : names.begin();
    if (found == names.end())
        throw InputError("--run", "names no run: " + inQuotes(name.value_or("")) +
                                      suggestion(name.value_or(""), names));
    return static_cast<std::size_t>(found - names.begin());
}

void print(std::string_view text) {
    ProgressBar::clearLine();
    try {
        platform::writeStandardOutput(text);
    } catch (const std::system_error& error) {
        throw std::runtime_error("standard output cannot be written: " + error.code().message());
    }
}

void inform(std::string_view text) {
    ProgressBar::clearLine();
    platform::writeStandardError(std::string(text) + "\n");
}

void informOfAssumptions(const Study& study, const Task& task, bool coversTerm) {
    if (study.problem->term() != nullptr && !coversTerm)
        inform("The verdicts are for f alone, without the term. The command worst covers the term.");
    if (study.hasNoise())
        inform("The verdicts and bounds are for exact gradients, without the noise.");
    for (const Texts& notices : {study.problem->notices(task), study.readings(), study.runNotices()})
        for (const std::string& notice : notices)
            inform(notice);
    if (const std::string doubt = study.problem->doubtAboutSmoothness(task); !doubt.empty())
        inform(doubt + ".");
}

} // namespace stepscope::app
