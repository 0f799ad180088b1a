#include "ui/document/recovery.h"

#include "core/storage/experiment_file.h"
#include "ui/support/atomic_file.h"
#include "ui/support/qt_text.h"

#include <QDir>
#include <QLockFile>
#include <QUuid>

namespace stepscope::ui {
namespace {

constexpr std::string_view originalMark = "# Unsaved changes to: ";

QString lockNameFor(const std::filesystem::path& copy) {
    return qPath(copy) + ".lock";
}

std::optional<Recovery::Orphan> readOrphan(const std::filesystem::path& copy) {
    QLockFile lock(lockNameFor(copy));
    // Stale only when its process is gone, however old it is.
    lock.setStaleLockTime(0);
    QFile file(qPath(copy));
    if (!lock.tryLock() || !file.open(QIODevice::ReadOnly))
        return std::nullopt;
    // The path, and then the version. Release 1.0 wrote only the path.
    const QByteArrayList heading = file.readLine().mid(originalMark.size()).trimmed().split(' ');
    Recovery::Orphan orphan{.original = QByteArray::fromPercentEncoding(heading.front()).toStdString(),
                            .copy = copy,
                            .originalVersion = heading.value(1).toStdString()};
    try {
        orphan.experiment = readExperiment(copy, Checking::Structure).experiment;
    } catch (const InputError&) {
        return std::nullopt; // Perhaps from a newer release, which will offer it itself.
    }
    auto& text = orphan.experiment.origin.text;
    text = std::make_shared<std::string>(text->substr(text->find('\n') + 1));
    orphan.experiment.folder = orphan.original.parent_path();
    return orphan;
}

} // namespace

/// Shared with the jobs that write, which may outlive the window.
struct Recovery::Store {
    explicit Store(const std::filesystem::path& folder)
        : copy(folder / (QUuid::createUuid().toString(QUuid::Id128).toStdString() + ".toml")),
          lock(lockNameFor(copy)) {}

    void write(const std::string& text) {
        const std::lock_guard guard(mutex);
        std::error_code ignored;
        if (!closed && !text.empty()) {
            std::filesystem::create_directories(copy.parent_path(), ignored);
            if (!lock.isLocked())
                lock.tryLock();
            writeAtomically(copy, text);
        }
        // Checked again, so that closing never has to wait for a write.
        if (closed || text.empty())
            std::filesystem::remove(copy, ignored);
    }

    std::filesystem::path copy;
    QLockFile lock;
    std::mutex mutex;
    std::atomic<bool> closed = false;
};

Recovery::Recovery(Document& document, JobRunner& jobs, const std::filesystem::path& folder)
    : document_(document), jobs_(jobs), store_(std::make_shared<Store>(folder)),
      update_(
          jobs, [this] { return updateWork(); },
          [this](const Failure& failure) {
              if (!std::exchange(complained_, true))
                  emit failed(tr("Unsaved work cannot be protected against a crash. ") +
                              sentence(failure.message));
          }) {
    delay_.setSingleShot(true);
    delay_.setInterval(400);
    connect(&delay_, &QTimer::timeout, &update_, &LatestJob::refresh);
    connect(&document, &Document::fileStateChanged, &update_, &LatestJob::refresh);
    connect(&document, &Document::changed, this, [this] {
        if (document_.modified() && !delay_.isActive())
            delay_.start();
    });
}

Work Recovery::updateWork() {
    return [this, store = store_, experiment = document_.experiment(), original = document_.path(),
            version = document_.fileVersion(),
            modified = document_.modified()](const JobContext&) mutable -> Reply {
        for (const std::string& key : experiment.pathKeys())
            experiment.objective.set(key, std::filesystem::absolute(experiment.dataPath(key)).string());
        const std::string heading =
            std::string(originalMark) +
            QByteArray::fromStdString(original.string()).toPercentEncoding("/").toStdString() +
            (original.empty() ? "" : " " + version) + "\n";
        store->write(modified ? heading + experimentText(experiment, experiment.folder) : "");
        return [this] { emit copyUpdated(); };
    };
}

void Recovery::lookForOrphan() {
    search_ = jobs_.start(
        [this, own = store_->copy](const JobContext&) -> Reply {
            for (const QFileInfo& file :
                 QDir(qPath(own.parent_path())).entryInfoList({"*.toml"}, QDir::Files, QDir::Time))
                if (const auto orphan =
                        pathOf(file.filePath()) == own ? std::nullopt : readOrphan(pathOf(file.filePath())))
                    return [this, orphan] { emit found(*orphan); };
            return {};
        },
        {});
}

void Recovery::adopt(const Orphan& orphan) {
    document_.replace(orphan.experiment, orphan.original, true, orphan.originalVersion);
    // The old copy goes only once the new one is written.
    connect(
        this, &Recovery::copyUpdated, this, [this, orphan] { discard(orphan); }, Qt::SingleShotConnection);
}

void Recovery::discard(const Orphan& orphan) {
    QFile::remove(qPath(orphan.copy));
    lookForOrphan();
}

void Recovery::close() {
    store_->closed = true;
    QFile::remove(qPath(store_->copy));
}

} // namespace stepscope::ui
