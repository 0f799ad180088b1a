#pragma once

#include "core/experiment/study.h"

#include <thread>

namespace stepscope::app {

/// Shows a task's progress on standard error, if that is a terminal.
class ProgressBar {
public:
    explicit ProgressBar(const Task& task);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    /// From now on, the runs' iterations count as progress too.
    void follow(const Study& study) { study_ = &study; }
    /// Takes the bar off the screen before other output, and keeps it off for a moment.
    static void clearLine();

private:
    void draw(const Task& task) const;

    std::atomic<const Study*> study_ = nullptr;
    std::jthread thread_;
};

} // namespace stepscope::app
