// Runs last long and can be paused, which would starve a pool of threads. So each job has its own. Workers
// touch no widget and send no signal, which lets the thread sanitizer see all their synchronisation.
#include "ui/jobs/job_runner.h"

#include <QtGlobal>
#ifdef Q_OS_WIN
#include <QWinEventNotifier>
using WakeNotifier = QWinEventNotifier;
#else
#include <QSocketNotifier>
using WakeNotifier = QSocketNotifier;
#endif

#include <system_error>
#include <thread>

namespace stepscope::ui {

struct JobState {
    Task task;
    std::jthread thread;
    FailureHandler failed;
    // Only the GUI thread touches these three.
    std::optional<Failure> replyFailure;
    bool dropped = false;
    bool active = true;

    std::mutex mutex;
    std::vector<Reply> partial;
    Reply last;
    std::optional<Failure> failure;
    bool finished = false;
};

Failure currentFailure() {
    try {
        throw;
    } catch (const Cancelled&) {
        return {};
    } catch (const InputError& error) {
        return {error.what(), error};
    } catch (const std::bad_alloc&) {
        return {"there is not enough memory"};
    } catch (const std::exception& error) {
        return {error.what()};
    } catch (...) {
        return {"an unknown error occurred"};
    }
}

Job& Job::operator=(Job&& other) noexcept {
    drop();
    state_ = std::move(other.state_);
    return *this;
}

Job::~Job() {
    drop();
}

void Job::drop() {
    if (!state_)
        return;
    state_->dropped = true;
    state_->task.cancel();
}

bool Job::active() const {
    return state_ && state_->active;
}

Progress Job::progress() const {
    return state_ ? state_->task.progress() : Progress();
}

void Job::setPaused(bool paused) {
    if (state_)
        state_->task.setPaused(paused);
}

void Job::stop() {
    if (state_)
        state_->task.cancel();
}

JobRunner::JobRunner() {
#ifdef Q_OS_WIN
    auto* const notifier = new WakeNotifier(wake_.handle(), this);
#else
    auto* const notifier = new WakeNotifier(wake_.handle(), QSocketNotifier::Read, this);
#endif
    connect(notifier, &WakeNotifier::activated, this, &JobRunner::deliver);
}

JobRunner::~JobRunner() {
    for (const auto& job : jobs_)
        job->task.cancel();
    for (const auto& job : jobs_)
        if (job->thread.joinable())
            job->thread.join();
    exiting_.clear();
    delete findChild<WakeNotifier*>();
}

Job JobRunner::start(Work work, FailureHandler failed, Priority priority) {
    Job job;
    job.state_ = launch(std::move(work), std::move(failed), priority);
    return job;
}

void JobRunner::discard(std::shared_ptr<const void> garbage) {
    launch([garbage = std::move(garbage)](const JobContext&) { return Reply(); }, {}, Priority::Background);
}

std::shared_ptr<JobState> JobRunner::launch(Work work, FailureHandler failed, Priority priority) {
    auto job = jobs_.emplace_back(std::make_shared<JobState>());
    job->failed = std::move(failed);
    JobState* const state = job.get();
    const auto change = [state, wake = &wake_](const auto& edit) {
        {
            const std::lock_guard lock(state->mutex);
            edit();
        }
        wake->raise();
    };
    const auto finish = [state, change](Reply reply, std::optional<Failure> failure) {
        change([&] {
            state->last = std::move(reply);
            state->failure = std::move(failure);
            state->finished = true;
        });
    };
    auto ended = std::make_unique<std::vector<std::jthread>>(std::exchange(exiting_, {}));
    try {
        job->thread = std::jthread(
            [state, change, finish, priority, work = std::move(work), ended = std::move(ended)]() mutable {
                // Joining them lets the next threads have their stacks, which saves a slider a millisecond.
                ended = nullptr;
                // This lets the GUI thread have a core whenever it wants one.
                platform::lowerThreadPriority(priority == Priority::Background ? 10 : 3);
                Reply reply;
                std::optional<Failure> failure;
                try {
                    reply = work({state->task, [&](Reply part) {
                                      change([&] { state->partial.push_back(std::move(part)); });
                                  }});
                } catch (...) {
                    failure = currentFailure();
                }
                work = nullptr;
                finish(std::move(reply), std::move(failure));
            });
    } catch (const std::system_error&) {
        finish({}, currentFailure());
    }
    return job;
}

void JobRunner::call(JobState& job, const Reply& reply) {
    if (job.dropped || job.replyFailure)
        return;
    try {
        reply();
    } catch (...) {
        job.replyFailure = currentFailure();
        job.task.cancel();
        // The reply may have dropped its own job, whose owner then hears nothing more.
        if (job.dropped || !job.failed)
            emit unhandled(*job.replyFailure);
    }
}

void JobRunner::reportFailure(const JobState& job, const Failure& failure) {
    try {
        if (job.failed)
            job.failed(failure);
    } catch (...) {
        emit unhandled(currentFailure());
    }
}

void JobRunner::deliver() {
    wake_.clear();
    // A copy, since replies start and drop jobs.
    for (const auto& job : std::vector(jobs_)) {
        std::unique_lock lock(job->mutex);
        const std::vector<Reply> partial = std::exchange(job->partial, {});
        const bool finished = job->finished;
        lock.unlock();
        for (const Reply& reply : partial)
            call(*job, reply);
        if (!finished || !job->active)
            continue;
        job->active = false;
        std::erase(jobs_, job);
        // It has nothing left to do but exit, which frees its scratch memory and so is not waited for here.
        if (job->thread.joinable())
            exiting_.push_back(std::move(job->thread));
        const Reply last = std::exchange(job->last, {});
        if (!job->failure && last)
            call(*job, last);
        if (const auto& failure = job->replyFailure ? job->replyFailure : job->failure;
            failure && !job->dropped)
            reportFailure(*job, *failure);
    }
    if (exiting_.size() >= 16)
        discard(std::make_shared<std::vector<std::jthread>>(std::exchange(exiting_, {})));
    if (jobs_.empty())
        emit becameIdle();
}

} // namespace stepscope::ui
