#include "ui/window/file_controller.h"

#include "core/experiment/edits.h"
#include "core/io/data_file.h"
#include "ui/document/examples.h"
#include "ui/panels/data_dialog.h"
#include "ui/support/atomic_file.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/window/banner.h"

#include <QAbstractButton>
#include <QMessageBox>
#include <QSettings>
#include <QStandardPaths>

namespace stepscope::ui {
namespace {

void rememberFile(const std::filesystem::path& path) {
    QStringList files = FileController::recentFiles();
    files.removeAll(qPath(path));
    files.prepend(qPath(path));
    QSettings().setValue("recentFiles", files.mid(0, 10));
}

} // namespace

FileController::FileController(Workspace& workspace, Banner& banner, QWidget* window)
    : workspace_(workspace), banner_(banner), window_(window),
      recovery_(workspace.document, workspace.jobs,
                pathOf(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / "recovery") {
    connect(&workspace.jobs, &JobRunner::unhandled, this, &FileController::report);
    connect(&recovery_, &Recovery::found, this, &FileController::offer);
    connect(&recovery_, &Recovery::failed, this,
            [this](const QString& message) { banner_.showMessage(message, true); });
    connect(&workspace.studies, &LiveStudy::statusChanged, this, [this] {
        const LiveStudy& studies = workspace_.studies;
        if (!previewIfUnclear_ || (!studies.failure() && studies.outdated()))
            return;
        previewIfUnclear_ = false;
        if (const auto& failure = studies.failure();
            failure && failure->input && failure->input->field().key == "positive")
            previewData();
    });
    recovery_.lookForOrphan();
}

QStringList FileController::recentFiles() {
    return QSettings().value("recentFiles").toStringList();
}

void FileController::report(const Failure& failure) {
    if (!failure.message.empty())
        banner_.showMessage(sentence(failure.message), true);
}

void FileController::open(const std::string& source) {
    opening_ = workspace_.jobs.start(
        [this, source](const JobContext&) -> Reply {
            const bool example = exampleNameIn(source).has_value();
            const std::filesystem::path path =
                example || source.empty() ? std::filesystem::path(source) : std::filesystem::absolute(source);
            // A .toml file is read as an experiment even if it is broken, so that the error is about that.
            if (const FileFormat format =
                    example || path.extension() == ".toml" ? FileFormat::Experiment : formatOfFile(path);
                format != FileFormat::Experiment)
                return [this, path, format] { openData(path, format); };
            const Experiment experiment = loadExperiment(path, Checking::Structure).experiment;
            std::error_code ignored;
            const bool missing =
                experiment.objective.has("file") && !std::filesystem::exists(experiment.dataPath(), ignored);
            return [this, path, experiment, missing] {
                settleChanges([=, this] { openExperiment(path, experiment, missing); });
            };
        },
        [this](const Failure& failure) { report(failure); });
}

void FileController::openExperiment(const std::string& source, const Experiment& experiment,
                                    bool dataMissing) {
    const bool example = exampleNameIn(source).has_value();
    if (!example)
        rememberFile(source);
    workspace_.document.replace(experiment, example ? "" : source);
    // An offer to restore lost work stays until it is answered.
    if (banner_.alarming())
        banner_.hide();
    if (dataMissing)
        banner_.showMessage(
            tr("The data file %1 is not there. Where is it?").arg(qPath(experiment.dataPath())), true,
            {{"locate", tr("&Locate…"), [this] { locateData(); }}});
    emit opened();
}

void FileController::locateData() {
    askForExistingFile(window_,
                       tr("Where is %1?").arg(qPath(workspace_.document.experiment().dataPath().filename())),
                       tr("All files (*)"), [this](const std::filesystem::path& path) {
                           // It is the same data, so target and features stay.
                           workspace_.document.edit(tr("change of file"), [&path](Experiment& experiment) {
                               experiment.objective.set("file", path.string());
                           });
                       });
}

void FileController::openData(const std::filesystem::path& path, FileFormat format) {
    rememberFile(path);
    workspace_.document.edit(tr("change of file"),
                             [&](Experiment& experiment) { useDataFile(experiment, path, format); });
    if (format == FileFormat::Table)
        previewData();
    previewIfUnclear_ = format == FileFormat::Libsvm;
    emit opened();
}

void FileController::askAndOpen() {
    askForExistingFile(window_, tr("Open an Experiment or Data File"),
                       tr("All files (*);;Experiments (*.toml)"),
                       [this](const std::filesystem::path& path) { open(path); });
}

void FileController::askForDataFile() {
    askForExistingFile(window_, tr("Choose a Data File"), tr("All files (*)"),
                       [this](const std::filesystem::path& path) { open(path); });
}

void FileController::previewData() {
    if (window_->findChild<DataDialog*>() == nullptr)
        (new DataDialog(workspace_, window_))->open();
}

void FileController::inTurn(Reply step) {
    waiting_.push_back(std::move(step));
    takeTurns();
}

void FileController::takeTurns() {
    while (!saving() && !waiting_.empty()) {
        const Reply step = std::move(waiting_.front());
        waiting_.pop_front();
        step();
    }
}

void FileController::save(const Reply& then) {
    // The path is looked up in turn, since a Save As that is waiting may change it.
    inTurn([this, then] {
        if (workspace_.document.path().empty())
            saveAs(then);
        else
            write(workspace_.document.path(), then);
    });
}

void FileController::saveAs(const Reply& then) {
    const std::filesystem::path& current = workspace_.document.path();
    askForNewFile(window_, tr("Save the Experiment"), current.empty() ? "experiment" : qPath(current), "toml",
                  [this, then](const std::filesystem::path& path) { saveTo(path, then); });
}

void FileController::saveTo(const std::filesystem::path& path, const Reply& then) {
    inTurn([this, path, then] { write(path, then); });
}

void FileController::write(const std::filesystem::path& path, const Reply& then) {
    saving_ = workspace_.jobs.start(
        [=, this, experiment = workspace_.document.experiment()](const JobContext&) -> Reply {
            writeAtomically(path, experimentText(experiment, path.parent_path()));
            return [=, this] {
                workspace_.document.markSaved(path, experiment);
                rememberFile(path);
                emit saved(tr("Saved %1.").arg(qPath(path)));
                // It may close the window or replace the document, so the saves that are waiting go first.
                if (then)
                    waiting_.push_back(then);
                takeTurns();
            };
        },
        [this](const Failure& failure) {
            report(failure);
            takeTurns();
        });
}

void FileController::settleChanges(const Reply& proceed) {
    inTurn([this, proceed] { askAboutChanges(proceed); });
}

void FileController::askAboutChanges(const Reply& proceed) {
    if (!workspace_.document.modified()) {
        proceed();
        return;
    }
    auto* const box =
        new QMessageBox(QMessageBox::Warning, tr("Unsaved Changes"), {},
                        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    box->setTextFormat(Qt::PlainText);
    box->setText(tr("Save the changes to “%1”?").arg(workspace_.document.displayName()));
    box->button(QMessageBox::Save)->setText(tr("&Save"));
    box->button(QMessageBox::Discard)->setText(tr("&Discard"));
    box->setDefaultButton(QMessageBox::Save);
    box->setAttribute(Qt::WA_DeleteOnClose);
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the connection owns the copy of `proceed`.
    connect(box, &QMessageBox::finished, this, [this, proceed](int answer) {
        if (answer == QMessageBox::Save)
            save(proceed);
        if (answer == QMessageBox::Discard)
            proceed();
    });
    box->open();
}

void FileController::offer(const Recovery::Orphan& orphan) {
    const QString name = orphan.original.empty() ? tr("an experiment") : qPath(orphan.original.filename());
    banner_.showMessage(tr("Stepscope ended with unsaved changes to %1.").arg(name), false,
                        {{"restore", tr("Rest&ore"),
                          [this, orphan] { settleChanges([this, orphan] { recovery_.adopt(orphan); }); }},
                         {"discard", tr("&Discard"), [this, orphan] { recovery_.discard(orphan); }}});
}

} // namespace stepscope::ui
