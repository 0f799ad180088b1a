#include "core/platform/platform.h"

#include <sys/resource.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <fcntl.h>
#include <unistd.h>

namespace stepscope::platform {

void lowerThreadPriority(int levels) {
    // On Linux each thread has its own nice value, although POSIX gives one to the whole process.
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + levels);
}

bool standardErrorIsTerminal() {
    return isatty(STDERR_FILENO) != 0;
}

bool hasDisplay() {
    return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY"}, [](const char* name) {
        const char* const value = std::getenv(name);
        return value != nullptr && *value != 0;
    });
}

std::filesystem::path programFolder() {
    std::error_code ignored;
    return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

Utf8Names::Utf8Names() {
    // If the system lacks this locale, the null value leaves the thread's locale as it is.
    static auto* const utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(utf8);
}

Utf8Names::~Utf8Names() {
    uselocale(static_cast<locale_t>(previous_));
}

WakeSignal::WakeSignal() {
    if (pipe2(pipe_.data(), O_CLOEXEC | O_NONBLOCK) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot create a pipe");
}

WakeSignal::~WakeSignal() {
    for (const int end : pipe_)
        close(end);
}

void WakeSignal::raise() const {
    // The write fails if the pipe is full, but then the reader wakes anyway.
    [[maybe_unused]] const auto written = write(pipe_[1], "!", 1);
}

void WakeSignal::clear() const {
    std::array<char, 256> bytes{};
    while (read(pipe_[0], bytes.data(), bytes.size()) > 0) {
    }
}

} // namespace stepscope::platform
