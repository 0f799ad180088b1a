#include "ui/window/code_follower.h"

#include "core/data/data_source.h"
#include "ui/support/qt_text.h"
#include "ui/window/banner.h"

#include <QInputDialog>
#include <QSettings>

namespace stepscope::ui {
namespace {

constexpr const char* interpreterSetting = "python/interpreter";

} // namespace

CodeFollower::CodeFollower(Workspace& workspace, Banner& banner) : workspace_(workspace), banner_(banner) {
    if (qEnvironmentVariableIsEmpty("STEPSCOPE_PYTHON"))
        workspace.studies.data()->code().setInterpreter(
            QSettings().value(interpreterSetting).toString().toStdString());
    // An editor may write a file in several steps, so wait until it has been quiet for a moment.
    quiet_.setSingleShot(true);
    quiet_.setInterval(100);
    connect(&quiet_, &QTimer::timeout, this, [this] {
        if (followed_.empty() || fileStamp(followed_) == stamp_)
            return;
        followed_.clear();
        follow();
        if (workspace_.studies.live())
            runAgain();
    });
    connect(&watcher_, &QFileSystemWatcher::fileChanged, &quiet_, qOverload<>(&QTimer::start));
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] {
        if (!quiet_.isActive())
            quiet_.start();
    });
    connect(&workspace.document, &Document::changed, this, &CodeFollower::follow);
    connect(&workspace.document, &Document::replaced, this, [this] {
        followed_.clear();
        follow();
        trusted_.clear();
    });
    // A question that was closed comes back when the user presses Run.
    connect(&workspace.studies, &LiveStudy::runRequested, this, [this] {
        followed_.clear();
        follow();
    });
}

std::filesystem::path CodeFollower::pythonFile() const {
    const Experiment& experiment = workspace_.document.experiment();
    return experiment.objective.is("kind", "python") ? experiment.dataPath() : "";
}

void CodeFollower::follow() {
    const std::filesystem::path path = pythonFile();
    if (std::exchange(followed_, path) == path && !path.empty())
        return;
    banner_.hide();
    if (const QStringList watched = watcher_.files() + watcher_.directories(); !watched.empty())
        watcher_.removePaths(watched);
    if (path.empty())
        return;
    // An editor may replace the file, which only its folder can report.
    const std::filesystem::path file = python::CodeHost::realFile(path);
    watcher_.addPaths({qPath(file), qPath(file.parent_path())});
    stamp_ = fileStamp(path);
    std::error_code ignored;
    if (workspace_.studies.data()->code().allows(file) || !std::filesystem::is_regular_file(file, ignored))
        return;
    if (const auto source = std::exchange(trusted_, {});
        !source.empty() && (source == workspace_.document.path() || source == path)) {
        allow(file);
        return;
    }
    banner_.showMessage(
        tr("This experiment needs to run %1. Python code can do anything on your computer, so run it "
           "only if you trust it.")
            .arg(qPath(file)),
        false, {{"allowCode", tr("Run This Code"), [this, file] { allow(file); }}});
}

void CodeFollower::allow(const std::filesystem::path& file) {
    workspace_.studies.data()->code().allow(file);
    runAgain();
}

void CodeFollower::runAgain() {
    // The version before may hang.
    workspace_.studies.data()->code().interrupt();
    workspace_.studies.readAgain();
}

void CodeFollower::askForInterpreter() {
    auto* const dialog = new QInputDialog(banner_.window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Python Interpreter"));
    dialog->setLabelText(tr("The Python that runs your objective, such as /home/me/venv/bin/python.\n"
                            "Leave this empty to use the one on the PATH."));
    dialog->setTextValue(qText(workspace_.studies.data()->code().interpreter()));
    connect(dialog, &QInputDialog::textValueSelected, this, [this](const QString& text) {
        QSettings().setValue(interpreterSetting, text.trimmed());
        workspace_.studies.data()->code().setInterpreter(text.trimmed().toStdString());
        if (!pythonFile().empty())
            runAgain();
    });
    dialog->open();
}

} // namespace stepscope::ui
