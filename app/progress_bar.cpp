#include "app/progress_bar.h"

#include "core/platform/platform.h"

#include <algorithm>
#include <utility>

namespace stepscope::app {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto quietTime = std::chrono::milliseconds(400);

std::mutex screen;
bool barShown = false;
Clock::time_point lastOutput;

} // namespace

ProgressBar::ProgressBar(const Task& task) {
    if (!platform::standardErrorIsTerminal())
        return;
    clearLine();
    try {
        thread_ = std::jthread([this, &task](const std::stop_token& stop) {
            std::condition_variable_any wake;
            std::unique_lock lock(screen);
            while (!wake.wait_for(lock, stop, std::chrono::milliseconds(100),
                                  [&stop] { return stop.stop_requested(); }))
                if (Clock::now() - lastOutput > quietTime)
                    draw(task);
        });
    } catch (const std::system_error&) { // NOLINT(bugprone-empty-catch): the work needs no bar.
    }
}

ProgressBar::~ProgressBar() {
    thread_ = {};
    clearLine();
}

void ProgressBar::clearLine() {
    const std::lock_guard lock(screen);
    lastOutput = Clock::now();
    if (std::exchange(barShown, false))
        platform::writeStandardError("\r\033[K");
}

void ProgressBar::draw(const Task& task) const {
    static constexpr std::size_t width = 24;
    Progress progress = task.progress();
    if (const Study* const study = study_; study != nullptr && progress.stage == "Running")
        progress.fraction = study->fractionDone();
    std::string line = "\r\033[K";
    if (progress.fraction >= 0) {
        const double fraction = std::min(progress.fraction, 1.0);
        const auto filled = static_cast<std::size_t>(fraction * width);
        line += "[" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
                std::to_string(static_cast<int>(100 * fraction)) + "% ";
    }
    platform::writeStandardError(line + progress.stage);
    barShown = true;
}

} // namespace stepscope::app
