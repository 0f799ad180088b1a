#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <string>

namespace stepscope {

/// Unwinds work whose task was cancelled.
struct Cancelled : std::exception {
    [[nodiscard]] const char* what() const noexcept override { return "stopped"; }
};

struct Progress {
    std::string stage;
    double fraction = -1; ///< Negative when there is no telling.
};

/// The line between long work and whoever waits for it: stop and pause one way, progress the other.
class Task {
public:
    Task() = default;
    /// For work that more than its `owner` may be waiting for. It reports to the owner, and once that is
    /// cancelled, so is this as soon as `unwanted` says so.
    Task(const Task& owner, std::function<bool()> unwanted)
        : owner_(&owner), unwanted_(std::move(unwanted)) {}

    /// For callers who will neither stop the work nor watch it.
    static const Task& unwatched();

    void cancel();
    void setPaused(bool paused);
    [[nodiscard]] Progress progress() const;

    [[nodiscard]] bool cancelled() const {
        return cancelled_.load(std::memory_order_relaxed) ||
               (owner_ != nullptr && owner_->cancelled() && givesUp());
    }
    void throwIfCancelled() const {
        if (cancelled())
            throw Cancelled();
    }
    [[nodiscard]] bool paused() const { return paused_.load(std::memory_order_relaxed); }
    /// Call this only while holding nothing that other tasks need.
    void waitWhilePaused() const;
    void report(std::string stage, double fraction = -1) const;
    void report(double fraction) const {
        fraction_.store(fraction, std::memory_order_relaxed);
        if (owner_ != nullptr)
            owner_->report(fraction);
    }

private:
    [[nodiscard]] bool givesUp() const;

    const Task* owner_ = nullptr;
    std::function<bool()> unwanted_;
    mutable std::atomic<bool> cancelled_ = false;
    std::atomic<bool> paused_ = false;
    mutable std::atomic<double> fraction_ = -1;
    mutable std::mutex mutex_;
    mutable std::condition_variable resumed_;
    mutable std::string stage_;
};

} // namespace stepscope
