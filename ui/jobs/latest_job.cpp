#include "ui/jobs/latest_job.h"

namespace stepscope::ui {

LatestJob::LatestJob(JobRunner& runner, std::function<Work()> makeWork, FailureHandler failed)
    : runner_(runner), makeWork_(std::move(makeWork)), failed_(std::move(failed)) {
    grace_.setSingleShot(true);
    connect(&grace_, &QTimer::timeout, this, &LatestJob::launch);
}

void LatestJob::restart() {
    static constexpr qint64 graceMilliseconds = 80;
    if (!busy() || age_.elapsed() >= graceMilliseconds) {
        launch();
        return;
    }
    pending_ = true;
    grace_.start(static_cast<int>(std::max<qint64>(0, graceMilliseconds - age_.elapsed())));
}

void LatestJob::refresh() {
    if (busy())
        pending_ = true;
    else
        launch();
}

void LatestJob::cancel() {
    pending_ = false;
    grace_.stop();
    job_ = {};
    emit busyChanged(false);
}

void LatestJob::launch() {
    pending_ = false;
    grace_.stop();
    Work work = makeWork_();
    if (!work) {
        cancel();
        return;
    }
    age_.start();
    job_ = runner_.start(
        [this, work = std::move(work)](const JobContext& context) -> Reply {
            return [this, reply = work(context)] {
                if (reply)
                    reply();
                carryOn();
            };
        },
        [this](const Failure& failure) {
            // With a newer request pending, this failure is about input that is out of date.
            if (!pending_ && failed_)
                failed_(failure);
            carryOn();
        });
    emit busyChanged(true);
}

void LatestJob::carryOn() {
    if (busy())
        return;
    if (pending_)
        launch();
    else
        emit busyChanged(false);
}

} // namespace stepscope::ui
