#pragma once

#include "core/base/input_error.h"
#include "core/base/task.h"
#include "core/platform/platform.h"

#include <QObject>

#include <functional>
#include <memory>
#include <optional>
#include <thread>
#include <vector>

namespace stepscope::ui {

/// Code for the GUI thread.
using Reply = std::function<void()>;

struct Failure {
    std::string message;
    std::optional<InputError> input; ///< Set if the user can mend it.
};

/// The exception being handled, in words.
Failure currentFailure();

/// What running work sees of its job.
class JobContext {
public:
    JobContext(const Task& work, std::function<void(Reply)> sender) : task(work), post(std::move(sender)) {}

    const Task& task;
    /// Hands a partial result to the GUI thread.
    std::function<void(Reply)> post;
};

/// Runs on a thread of its own, on copies of its input. What it returns is called on the GUI thread.
using Work = std::function<Reply(const JobContext&)>;
using FailureHandler = std::function<void(const Failure&)>;

struct JobState;

/// Owns one job. Dropping it cancels the job without waiting, and no reply arrives afterwards.
class Job {
public:
    Job() = default;
    Job(const Job&) = delete;
    Job(Job&&) = default;
    Job& operator=(const Job&) = delete;
    Job& operator=(Job&& other) noexcept;
    ~Job();

    /// Until its last reply begins.
    [[nodiscard]] bool active() const;
    [[nodiscard]] Progress progress() const;
    void setPaused(bool paused);
    /// Cancels, but unlike dropping the job, lets its last reply or failure through.
    void stop();

private:
    friend class JobRunner;
    void drop();

    std::shared_ptr<JobState> state_;
};

/// Starts jobs and delivers their replies. It must outlive them.
class JobRunner : public QObject {
    Q_OBJECT

public:
    enum class Priority { Interactive, Background };

    JobRunner();
    /// Cancels what is left and waits for it. By then the window is gone.
    ~JobRunner() override;

    /// No exception leaves `work` or a reply: it goes to `failed`, and cancellation counts as a failure with
    /// no message.
    [[nodiscard]] Job start(Work work, FailureHandler failed, Priority priority = Priority::Interactive);
    /// Frees something large away from the GUI thread.
    void discard(std::shared_ptr<const void> garbage);

    [[nodiscard]] bool idle() const { return jobs_.empty(); }

signals:
    void becameIdle();
    /// A reply or a failure handler threw, and no handler is left to tell.
    void unhandled(const stepscope::ui::Failure& failure);

private:
    std::shared_ptr<JobState> launch(Work work, FailureHandler failed, Priority priority);
    void call(JobState& job, const Reply& reply);
    void reportFailure(const JobState& job, const Failure& failure);
    void deliver();

    std::vector<std::shared_ptr<JobState>> jobs_;
    std::vector<std::jthread> exiting_;
    /// Workers wake the event loop through this, so they touch no Qt object at all.
    platform::WakeSignal wake_;
};

} // namespace stepscope::ui
