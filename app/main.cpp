#include "app/command_line.h"
#include "app/commands.h"
#include "core/platform/output_file.h"
#include "core/platform/platform.h"
#include "ui/window/application.h"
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

/// The portable package carries its own font and Qt plugins, since the system may have none or other ones.
void usePortableFiles() {
    std::error_code ignored;
    const std::filesystem::path fonts = platform::programFolder() / "../share/stepscope/fonts.conf";
    if (!std::filesystem::exists(fonts, ignored))
        return;
    qputenv("FONTCONFIG_FILE", fonts.c_str());
    for (const char* const name : {"QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "QT_QPA_PLATFORMTHEME"})
        qunsetenv(name);
    if (qgetenv("QT_QPA_PLATFORM") != "offscreen" && platform::hasDisplay())
        qputenv("QT_QPA_PLATFORM", "xcb");
}

int openWindow(int argc, char** argv, bool allowsCode) {
    if (!platform::hasDisplay() && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM"))
        throw std::runtime_error(
            "the window needs a display; the subcommands do not, see \"stepscope --help\"");
    const QApplication application(argc, argv);
    ui::setUpApplication();
    ui::MainWindow window;
    window.show();
    if (allowsCode)
        window.parts().code->allowFileOf(argv[1]);
    if (argc > 1)
        window.open(argv[1]);
    return QApplication::exec();
}

int dispatch(int argc, char** argv) {
    const std::vector<Command> commands{
        {"run", runCommand},     {"analyze", analyzeCommand}, {"plot", plotCommand, true},
        {"worst", worstCommand}, {"prove", proveCommand},     {"design", designCommand},
        {"code", codeCommand},   {"compare", compareCommand}, {"examples", examplesCommand}};
    if (argc == 3 && std::string_view(argv[1]) == "--allow-code")
        std::swap(argv[1], argv[2]);
    const bool allowsCode = argc == 3 && std::string_view(argv[2]) == "--allow-code";
    const std::string first = argc > 1 ? argv[1] : "";
    if (first == "--help" || first == "-h" || first == "--version") {
        print(first == "--version" ? "stepscope " STEPSCOPE_VERSION "\n" : usage);
        return 0;
    }
    if (first.starts_with('-'))
        throw InputError("unknown option " + inQuotes(first) + "; see \"stepscope --help\"");
    if ((argc <= 2 || allowsCode) && std::ranges::count(commands, first, &Command::key) == 0)
        return openWindow(std::min(argc, 2), argv, allowsCode);

    const Command& command = entryOf(commands, first, "command");
    QStringList arguments;
    for (const char* const argument : std::span(argv + 1, argv + argc))
        arguments.append(argumentOf(argument));
    // Qt gets no arguments, or it would take some for its own. Its warnings about the desktop do not concern
    // a command.
    int count = 1;
    qputenv("QT_QPA_PLATFORM", "offscreen");
    if (qEnvironmentVariableIsEmpty("QT_LOGGING_RULES"))
        qputenv("QT_LOGGING_RULES", "*.warning=false");
    const std::unique_ptr<QCoreApplication> application(command.draws ? new QApplication(count, argv)
                                                                      : new QCoreApplication(count, argv));
    command.execute(arguments);
    return 0;
}

} // namespace
} // namespace stepscope::app

int main(int argc, char** argv) {
    using namespace stepscope;
    platform::protectOutputFromSignals();
    try {
        app::usePortableFiles();
        return app::dispatch(argc, argv);
    } catch (const app::HelpShown&) {
        return 0;
    } catch (...) {
        const ui::Failure failure = ui::currentFailure();
        app::inform("stepscope: " + failure.message);
        return failure.input ? 2 : 1;
    }
}
