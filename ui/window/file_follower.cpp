#include "ui/window/file_follower.h"

#include "core/storage/experiment_file.h"
#include "ui/document/file_version.h"
#include "ui/support/qt_text.h"
#include "ui/window/banner.h"

#include <QGuiApplication>

namespace stepscope::ui {

FileFollower::FileFollower(Workspace& workspace, Banner& banner)
    : document_(workspace.document), banner_(banner),
      look_(workspace.jobs, [this] { return makeLook(); }, {}) {
    // An editor may write a file in several steps, so wait until it has been quiet for a moment.
    quiet_.setSingleShot(true);
    quiet_.setInterval(100);
    connect(&quiet_, &QTimer::timeout, this, [this] {
        watch();
        look_.refresh();
    });
    connect(&watcher_, &QFileSystemWatcher::fileChanged, &quiet_, qOverload<>(&QTimer::start));
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, &FileFollower::lookSoon);
    // A network drive reports no changes that another computer makes.
    connect(qGuiApp, &QGuiApplication::applicationStateChanged, this, &FileFollower::lookSoon);
    connect(&document_, &Document::replaced, this, [this] { setPaused(paused_); });
}

void FileFollower::setPaused(bool paused) {
    paused_ = paused;
    look_.cancel();
    banner_.hide();
    announced_.clear();
    watch();
    look_.refresh();
}

/// Most programs save by replacing the file, which ends a watch on it. So its folder is watched too.
void FileFollower::watch() {
    if (const QStringList watched = watcher_.files() + watcher_.directories(); !watched.empty())
        watcher_.removePaths(watched);
    if (const std::filesystem::path& path = document_.path(); !path.empty())
        watcher_.addPaths({qPath(path), qPath(path.parent_path())});
}

void FileFollower::lookSoon() {
    if (!quiet_.isActive() && !document_.path().empty())
        quiet_.start();
}

Work FileFollower::makeLook() {
    if (paused_ || document_.path().empty())
        return {};
    return [this, path = document_.path(), known = document_.fileVersion()](const JobContext&) -> Reply {
        const std::string version = versionOnDisk(path);
        std::optional<Experiment> experiment;
        std::string fault;
        try {
            if (!version.empty() && version != known)
                experiment = readExperiment(path, Checking::Structure).experiment;
        } catch (const InputError& error) {
            fault = error.what();
        }
        return [=, this] {
            if (known == document_.fileVersion())
                react(version, experiment, fault);
            else
                lookSoon();
            emit looked();
        };
    };
}

void FileFollower::react(const std::string& version, const std::optional<Experiment>& experiment,
                         const std::string& fault) {
    if (experiment && !document_.modified()) {
        reload(*experiment, version);
        return;
    }
    if (std::exchange(announced_, version) == version)
        return;
    const QString name = document_.displayName();
    if (experiment)
        banner_.showMessage(tr("%1 has changed on disk, and you have unsaved edits here.").arg(name), true,
                            {{"reload", tr("Re&load"), [=, this] { reload(*experiment, version); }},
                             {"keep", tr("&Keep My Edits"), [=, this] { document_.overrule(version); }}});
    else if (!fault.empty())
        banner_.showMessage(tr("%1 has changed on disk, but cannot be read. %2").arg(name, sentence(fault)),
                            true);
    else
        banner_.hide();
}

void FileFollower::reload(const Experiment& experiment, const std::string& version) {
    banner_.hide();
    announced_.clear();
    document_.reload(experiment, version);
    emit reloaded(tr("Reloaded %1. Undo brings back what was here.").arg(document_.displayName()));
}

} // namespace stepscope::ui
