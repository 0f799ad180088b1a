#pragma once

#include "core/experiment/study.h"

#include <QCommandLineParser>

// What the subcommands share.
namespace stepscope::app {

/// A character for each byte, since a file's name need not be UTF-8.
inline QString argumentOf(const std::string& bytes) {
    return QString::fromLatin1(bytes.c_str());
}

/// A subcommand's arguments, each from `argumentOf`. Mistakes in them are input errors.
class CommandLine {
public:
    /// Parses at once. On --help it prints the help and throws `HelpShown`.
    CommandLine(const QStringList& arguments, const QString& operand, const QString& description,
                const QList<QCommandLineOption>& options);

    /// The one FILE or NAME, if given.
    [[nodiscard]] std::optional<std::string> operand() const;
    /// There may be several if the operand was given as "FILE...".
    [[nodiscard]] Texts operands() const;
    [[nodiscard]] std::optional<std::string> value(const QString& option) const;
    [[nodiscard]] std::string requiredValue(const QString& option) const;
    [[nodiscard]] std::optional<std::size_t> wholeValue(const QString& option, std::size_t least,
                                                        std::size_t most) const;
    [[nodiscard]] bool isSet(const QString& option) const { return parser_.isSet(option); }
    /// The options that name a file to write: those whose value is called OUT, or OUT.toml for an experiment.
    [[nodiscard]] const QList<QCommandLineOption>& outputs() const { return outputs_; }

private:
    QCommandLineParser parser_;
    QList<QCommandLineOption> outputs_;
};

struct HelpShown : std::exception {};

QCommandLineOption threadsOption();
/// What `withStudy` has read, and has been allowed to run.
DataSource& dataOfCommand();

/// Prepares each operand's experiment in turn, and calls `use` with it, showing progress on a terminal. Input
/// errors get the file and line of their field. `adjust` may change the experiment first. An output that
/// cannot be written, or would replace an input or another output, is refused before the work.
void withStudy(const CommandLine& commandLine, const std::function<void(const Study&, const Task&)>& use,
               const std::function<void(Experiment&)>& adjust = {});

/// The run that --run names, or else the first.
std::size_t runNamed(const Texts& names, const std::optional<std::string>& name);

/// Throws if standard output cannot take it.
void print(std::string_view text);
/// A line on standard error.
void inform(std::string_view text);

/// Prints the notices that a command with verdicts or bounds owes the user.
void informOfAssumptions(const Study& study, const Task& task, bool coversTerm = false);

} // namespace stepscope::app
