#pragma once

#include "ui/jobs/job_runner.h"

#include <QElapsedTimer>
#include <QTimer>

namespace stepscope::ui {

/// Keeps a result up to date with at most one job under way. Requests that come meanwhile fold into one.
class LatestJob : public QObject {
    Q_OBJECT

public:
    /// `makeWork` is called on the GUI thread as each job starts, and may give nothing.
    LatestJob(JobRunner& runner, std::function<Work()> makeWork, FailureHandler failed);

    /// The input has changed. The job under way gets a moment to finish, so that a drag shows frames, and is
    /// then cancelled.
    void restart();
    /// More data has arrived. The job under way may finish.
    void refresh();
    void cancel();

    [[nodiscard]] bool busy() const { return job_.active(); }
    [[nodiscard]] Progress progress() const { return job_.progress(); }

signals:
    void busyChanged(bool busy);

private:
    void launch();
    void carryOn();

    JobRunner& runner_;
    std::function<Work()> makeWork_;
    FailureHandler failed_;
    Job job_;
    bool pending_ = false;
    QElapsedTimer age_;
    QTimer grace_;
};

} // namespace stepscope::ui
