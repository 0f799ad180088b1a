#include "core/platform/platform.h"

#include <sys/resource.h>

#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <fstream>
#include <unistd.h>

namespace stepscope::platform {

void lowerThreadPriority(int levels) {
    // On Linux each thread has its own nice value, although POSIX gives one to the whole process.
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + levels);
}

std::vector<std::string> programArguments(int argc, char** argv) {
    return {argv, argv + argc};
}

std::vector<std::string> firstEnvironment() {
    std::vector<std::string> entries;
    std::ifstream file("/proc/self/environ");
    for (std::string entry; std::getline(file, entry, '\0');)
        entries.push_back(entry);
    for (char* const* entry = environ; !file.is_open() && *entry != nullptr; ++entry)
        entries.emplace_back(*entry);
    return entries;
}

std::string environmentText(const char* name) {
    const char* const text = std::getenv(name);
    return text != nullptr ? text : "";
}

void joinConsole() {}

void writeStandardOutput(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category());
}

void writeStandardError(std::string_view text) {
    static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

bool standardErrorIsTerminal() {
    return isatty(STDERR_FILENO) != 0;
}

bool hasDisplay() {
    return !environmentText("DISPLAY").empty() || !environmentText("WAYLAND_DISPLAY").empty();
}

std::filesystem::path programFolder() {
    std::error_code ignored;
    return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

WakeSignal::WakeSignal() {
    if (pipe2(ends_.data(), O_CLOEXEC | O_NONBLOCK) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot create a pipe");
}

WakeSignal::~WakeSignal() {
    for (const int end : ends_)
        close(end);
}

void WakeSignal::raise() const {
    // The write fails if the pipe is full, but then the reader wakes anyway.
    [[maybe_unused]] const auto written = write(ends_[1], "!", 1);
}

void WakeSignal::clear() const {
    std::array<char, 256> bytes{};
    while (read(ends_[0], bytes.data(), bytes.size()) > 0) {
    }
}

} // namespace stepscope::platform
