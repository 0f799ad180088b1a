#pragma once

#include "ui/document/document.h"
#include "ui/jobs/latest_job.h"

namespace stepscope::ui {

/// Keeps a copy of unsaved work on disk, and finds the copies that a crash left behind.
class Recovery : public QObject {
    Q_OBJECT

public:
    struct Orphan {
        Experiment experiment;
        std::filesystem::path original; ///< Empty if it was never saved.
        std::filesystem::path copy;
        std::string originalVersion; ///< The one that the changes were made to.
    };

    Recovery(Document& document, JobRunner& jobs, const std::filesystem::path& folder);

    /// Emits `found` for the newest copy whose program no longer runs, if there is one.
    void lookForOrphan();
    /// Makes the orphan the document. Its copy becomes this program's own.
    void adopt(const Orphan& orphan);
    void discard(const Orphan& orphan);
    /// For an orderly exit: the user has saved the work or given it up.
    void close();

signals:
    void found(const stepscope::ui::Recovery::Orphan& orphan);
    void copyUpdated();
    void failed(const QString& message);

private:
    struct Store;
    Work updateWork();

    Document& document_;
    JobRunner& jobs_;
    std::shared_ptr<Store> store_;
    QTimer delay_;
    LatestJob update_;
    Job search_;
    bool complained_ = false;
};

} // namespace stepscope::ui
