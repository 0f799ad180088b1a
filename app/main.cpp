#include "app/command_line.h"
#include "app/commands.h"
#include "core/platform/output_file.h"
#include "core/platform/platform.h"
#include "ui/window/application.h"
#include "ui/window/desktop.h"
#include "ui/window/main_window.h"

#include <QApplication>

namespace stepscope::app {
namespace {

constexpr std::string_view usage =
    R"(Stepscope shows why first-order optimisation methods converge or blow up.

Usage:
  stepscope [FILE] [--allow-code]
      Open the window on an experiment or data file, or on the default example.
  stepscope run FILE [--csv OUT] [--points OUT] [--threads N]
      Run an experiment. The CSV goes to standard output unless --csv names a file.
  stepscope analyze FILE [--mu=RE,IM] [--n N] [--table csv|latex]
      Print the analysis as JSON, or a table that compares the runs.
  stepscope plot FILE... --view VIEW --output OUT [--visible]
      Write a view as a figure, its numbers, a matplotlib script or an animation.
      Several files, or the view all, give a figure with several panels.
  stepscope compare FILE... [--tolerance T] [--table csv|latex] [--measure M]
      Print what each run needs to reach a tolerance.
  stepscope worst FILE [--n N] [--measure gap|gradient|distance] [--start distance|gap]
                       [--strong] [--run NAME] [--function OUT.toml] [--certificate OUT.csv]
      Print each run's worst case over all convex functions as JSON.
  stepscope prove FILE [--strong] [--run NAME] [--function OUT.toml] [--certificate OUT.py]
                       [--theorem OUT.tex]
      Print whether each run converges on every convex function, as JSON.
  stepscope design FILE --goal final|quadratic|convex|rate --output OUT.toml [--run NAME] [--n N]
                        [--steps K] [--convex-at-most C] [--seconds S]
      Tune a run, or with --steps design a method, and add the result as the last run.
  stepscope code FILE --output OUT.py [--run NAME]
      Write a run's method as a function that needs only NumPy.
  stepscope examples [NAME]
      List the built-in examples, or print one. Any FILE may be example:NAME.
  stepscope --help, stepscope COMMAND --help, stepscope --version

An objective that is a Python file runs only with --allow-code.
Exit status: 0 on success (a diverged run is a result), 2 for bad input, 1 for any other failure.
)";

struct Command {
    std::string key;
    void (*execute)(const QStringList&);
    bool draws = false;
};

/// Qt gets no arguments, or it would take some for its own.
int openWindow(char** argv, const std::string& file, bool allowsCode) {
    if (!platform::hasDisplay() && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM"))
        throw std::runtime_error(
            "the window needs a display; the subcommands do not, see \"stepscope --help\"");
    int count = 1;
    const QApplication application(count, argv);
    ui::setUpApplication();
    ui::MainWindow window;
    window.show();
    if (allowsCode)
        window.parts().code->allowFileOf(file);
    if (!file.empty())
        window.open(file);
    return QApplication::exec();
}

int dispatch(int argc, char** argv) {
    const std::vector<Command> commands{
        {"run", runCommand},     {"analyze", analyzeCommand}, {"plot", plotCommand, true},
        {"worst", worstCommand}, {"prove", proveCommand},     {"design", designCommand},
        {"code", codeCommand},   {"compare", compareCommand}, {"examples", examplesCommand}};
    Texts words = platform::programArguments(argc, argv);
    if (words.size() == 3 && words[1] == "--allow-code")
        std::swap(words[1], words[2]);
    const bool allowsCode = words.size() == 3 && words[2] == "--allow-code";
    const std::string first = words.size() > 1 ? words[1] : "";
    if (first == "--help" || first == "-h" || first == "--version") {
        print(first == "--version" ? "stepscope " STEPSCOPE_VERSION "\n" : usage);
        return 0;
    }
    if (first.starts_with('-'))
        throw InputError("unknown option " + inQuotes(first) + "; see \"stepscope --help\"");
    if ((words.size() <= 2 || allowsCode) && std::ranges::count(commands, first, &Command::key) == 0)
        return openWindow(argv, first, allowsCode);

    const Command& command = entryOf(commands, first, "command");
    QStringList arguments;
    for (const std::string& argument : std::span(words).subspan(1))
        arguments.append(argumentOf(argument));
    platform::joinConsole();
    ui::drawWithoutScreen();
    // Qt's warnings about the desktop do not concern a command.
    int count = 1;
    if (qEnvironmentVariableIsEmpty("QT_LOGGING_RULES"))
        qputenv("QT_LOGGING_RULES", "*.warning=false");
    const std::unique_ptr<QCoreApplication> application(command.draws ? new QApplication(count, argv)
                                                                      : new QCoreApplication(count, argv));
    if (command.draws)
        ui::loadCarriedFonts();
    command.execute(arguments);
    return 0;
}

} // namespace
} // namespace stepscope::app

int main(int argc, char** argv) {
    using namespace stepscope;
    platform::protectOutputFromSignals();
    try {
        ui::usePortableFiles();
        return app::dispatch(argc, argv);
    } catch (const app::HelpShown&) {
        return 0;
    } catch (...) {
        const ui::Failure failure = ui::currentFailure();
        app::inform("stepscope: " + failure.message);
        return failure.input ? 2 : 1;
    }
}
