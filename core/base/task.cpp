#include "core/base/task.h"

namespace stepscope {

const Task& Task::unwatched() {
    static const Task task;
    return task;
}

void Task::cancel() {
    const std::lock_guard lock(mutex_);
    cancelled_ = true;
    resumed_.notify_all();
}

void Task::setPaused(bool paused) {
    const std::lock_guard lock(mutex_);
    paused_ = paused;
    resumed_.notify_all();
}

Progress Task::progress() const {
    const std::lock_guard lock(mutex_);
    return {stage_, fraction_.load()};
}

void Task::waitWhilePaused() const {
    std::unique_lock lock(mutex_);
    resumed_.wait(lock, [this] { return cancelled() || !paused(); });
}

bool Task::givesUp() const {
    if (unwanted_())
        cancelled_ = true;
    return cancelled_;
}

void Task::report(std::string stage, double fraction) const {
    if (owner_ != nullptr)
        owner_->report(stage, fraction);
    const std::lock_guard lock(mutex_);
    stage_ = std::move(stage);
    fraction_ = fraction;
}

} // namespace stepscope
