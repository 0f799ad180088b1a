#include "ui/window/file_controller.h"

#include "core/experiment/edits.h"
#include "ui/document/examples.h"
#include "ui/document/file_version.h"
#include "ui/panels/data_dialog.h"
#include "ui/support/atomic_file.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/support/question.h"
#include "ui/window/banner.h"

#include <QSettings>
#include <QStandardPaths>

namespace stepscope::ui {
namespace {

void rememberFile(const std::filesystem::path& path) {
    // Qt could not give such a name back.
    if (pathOf(qPath(path)) != path)
        return;
    QStringList files = FileController::recentFiles();
    files.removeAll(qPath(path));
    files.prepend(qPath(path));
    QSettings().setValue("recentFiles", files.mid(0, 10));
}

} // namespace

FileController::FileController(Workspace& workspace, Banner& banner, Banner& diskBanner, QWidget* window)
    : workspace_(workspace), banner_(banner), window_(window),
      recovery_(workspace.document, workspace.jobs,
                pathOf(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / "recovery"),
      follower_(workspace, diskBanner) {
    connect(&follower_, &FileFollower::reloaded, this, &FileController::succeeded);
    connect(&workspace.jobs, &JobRunner::unhandled, this, &FileController::report);
    connect(&recovery_, &Recovery::found, this, &FileController::offer);
    connect(&recovery_, &Recovery::failed, this,
            [this](const QString& message) { banner_.showMessage(message, true); });
    connect(&workspace.studies, &LiveStudy::statusChanged, this, [this] {
        if (held_.main && workspace_.studies.sync() != LiveStudy::Sync::Preparing)
            workspace_.jobs.discard(std::make_shared<DataFiles>(std::exchange(held_, {})));
    });
    connect(&workspace.document, &Document::changed, this, [this] {
        const Settings& objective = workspace_.document.experiment().objective;
        if (!dataOffer_.isEmpty() &&
            (objective.text("file") != offeredFor_ || objective.flag("standardize")) &&
            std::exchange(dataOffer_, {}) == banner_.text())
            banner_.hide();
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
    stopOpening();
    opening_ = workspace_.jobs.start(
        [this, source, data = workspace_.studies.data()](const JobContext& context) -> Reply {
            const bool example = exampleNameIn(source).has_value();
            const std::filesystem::path path =
                example || source.empty() ? std::filesystem::path(source) : std::filesystem::absolute(source);
            // A .toml file is read as an experiment even if it is broken, so that the error is about that.
            if (!example && path.extension() != ".toml" &&
                (path.extension() == ".py" || !isExperimentFile(path))) {
                context.post([this, path] { emit reading(tr("Reading %1…").arg(qPath(path.filename()))); });
                return [this, path, proposal = proposeObjective(path, *data, context.task)] {
                    openData(path, proposal);
                };
            }
            // Before the reading, so that a change in between is noticed afterwards.
            const std::string version = example ? "" : versionOnDisk(path);
            const Experiment experiment = loadExperiment(path.string(), Checking::Structure).experiment;
            std::error_code ignored;
            const bool missing =
                experiment.objective.has("file") && !std::filesystem::exists(experiment.dataPath(), ignored);
            return [this, path, experiment, version, missing] {
                settleChanges([=, this] { openExperiment(path.string(), experiment, version, missing); });
            };
        },
        [this](const Failure& failure) {
            emit reading({});
            report(failure);
        });
}

void FileController::openLesson(const std::string& name) {
    const std::string source = "example:" + name;
    const Document& document = workspace_.document;
    if (example_.empty() || !document.path().empty() || saving() ||
        !differOnlyInNumbers(loadExperiment("example:" + example_).experiment, document.experiment())) {
        open(source);
        return;
    }
    stopOpening();
    openExperiment(source, loadExperiment(source).experiment, {}, false);
}

void FileController::stopOpening() {
    if (opening_.active())
        emit reading({});
    opening_ = {};
}

void FileController::openExperiment(const std::string& source, const Experiment& experiment,
                                    const std::string& version, bool dataMissing) {
    const bool example = exampleNameIn(source).has_value();
    example_ = exampleNameIn(source).value_or("");
    if (!example)
        rememberFile(source);
    workspace_.document.replace(experiment, example ? "" : source, false, version);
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

void FileController::openData(const std::filesystem::path& path, const Proposal& proposal) {
    emit reading({});
    rememberFile(path);
    if (banner_.alarming())
        banner_.hide();
    Settings objective = proposal.objective;
    const QString scales =
        tr("The features of %1 differ %2-fold in size, which slows first-order methods.")
            .arg(qPath(path.filename()), qText(roundedText(rounded(proposal.scaleRatio, 2), 6)));
    if (!proposal.question.empty()) {
        if (proposal.scalesDiffer())
            objective.set("standardize", true);
        chooseData(objective,
                   qText(proposal.question) + (proposal.scalesDiffer()
                                                   ? " " + scales + tr(" So standardising is ticked.")
                                                   : QString()),
                   proposal.files);
    } else {
        useData(objective, proposal.files);
    }
    // An offer to restore lost work comes first.
    if (proposal.question.empty() && proposal.scalesDiffer() && banner_.isHidden()) {
        offeredFor_ = path.string();
        dataOffer_ = scales;
        banner_.showMessage(scales, false,
                            {{"standardise", tr("S&tandardise"), [this] {
                                  workspace_.document.edit(tr("standardising"), [](Experiment& experiment) {
                                      setField(experiment, {Section::Objective, 0, "standardize"}, true);
                                  });
                              }}});
    }
    emit opened();
}

void FileController::chooseData(const Settings& objective, const QString& question, const DataFiles& files) {
    delete window_->findChild<DataDialog*>();
    auto* const dialog = new DataDialog(workspace_, objective, question, files, window_);
    connect(dialog, &QDialog::accepted, this,
            [this, dialog] { useData(dialog->objective(), dialog->files()); });
    dialog->open();
}

void FileController::useData(const Settings& objective, const DataFiles& files) {
    workspace_.document.edit(tr("change of data"),
                             [&](Experiment& experiment) { useObjective(experiment, objective); });
    if (workspace_.studies.sync() == LiveStudy::Sync::Preparing)
        held_ = files;
}

void FileController::askAndOpen() {
    askForExistingFile(window_, tr("Open an Experiment or Data File"),
                       tr("All files (*);;Experiments (*.toml)"),
                       [this](const std::filesystem::path& path) { open(path.string()); });
}

void FileController::askForDataFile() {
    askForExistingFile(window_, tr("Choose a Data File"), tr("All files (*)"),
                       [this](const std::filesystem::path& path) { open(path.string()); });
}

void FileController::previewData() {
    chooseData(workspace_.document.experiment().objective, {}, {});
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
    const Document& document = workspace_.document;
    follower_.setPaused(true);
    saving_ = workspace_.jobs.start(
        [=, this, experiment = document.experiment(), ownPath = document.path(),
         known = document.fileVersion()](const JobContext&) -> Reply {
            // The user has agreed in the file dialog to replace any other file.
            if (const std::string found = path == ownPath ? versionOnDisk(path) : "";
                !found.empty() && found != known)
                return [=, this] { askAboutConflict(found, then); };
            const std::string text = experimentText(experiment, path.parent_path());
            writeAtomically(path, text);
            return [=, this, version = versionOfContent(text)] {
                workspace_.document.markSaved(path, experiment, version);
                follower_.setPaused(false);
                rememberFile(path);
                emit succeeded(tr("Saved %1.").arg(qPath(path)));
                // It may close the window or replace the document, so the saves that are waiting go first.
                if (then)
                    waiting_.push_back(then);
                takeTurns();
            };
        },
        [this](const Failure& failure) {
            follower_.setPaused(false);
            report(failure);
            takeTurns();
        });
}

void FileController::askAboutConflict(const std::string& version, const Reply& then) {
    // The saves that are waiting would only ask the same again.
    waiting_.clear();
    // A reload must not change the document behind the question.
    const QMessageBox* const box =
        ask(window_, tr("Changed on Disk"),
            tr("Another program has changed “%1”. Saving here would overwrite those changes.")
                .arg(workspace_.document.displayName()),
            {{QMessageBox::Save, tr("Save &As…"), [this, then] { saveAs(then); }},
             {QMessageBox::Discard, tr("&Overwrite"), [this, version, then] {
                  workspace_.document.overrule(version);
                  save(then);
              }}});
    connect(box, &QMessageBox::finished, this, [this] { follower_.setPaused(saving()); });
}

void FileController::settleChanges(const Reply& proceed) {
    inTurn([this, proceed] { askAboutChanges(proceed); });
}

void FileController::askAboutChanges(const Reply& proceed) {
    if (!workspace_.document.modified()) {
        proceed();
        return;
    }
    ask(window_, tr("Unsaved Changes"),
        tr("Save the changes to “%1”?").arg(workspace_.document.displayName()),
        {{QMessageBox::Save, tr("&Save"), [this, proceed] { save(proceed); }},
         {QMessageBox::Discard, tr("&Discard"), proceed}});
}

void FileController::offer(const Recovery::Orphan& orphan) {
    const QString name = orphan.original.empty() ? tr("an experiment") : qPath(orphan.original.filename());
    banner_.showMessage(tr("Stepscope ended with unsaved changes to %1.").arg(name), false,
                        {{"restore", tr("Rest&ore"),
                          [this, orphan] { settleChanges([this, orphan] { recovery_.adopt(orphan); }); }},
                         {"discard", tr("&Discard"), [this, orphan] { recovery_.discard(orphan); }}});
}

} // namespace stepscope::ui
