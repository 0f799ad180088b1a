#pragma once

#include "core/platform/handle.h"

#include <atomic>
#include <chrono>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace stepscope::platform {

/// The commands that usually start Python 3 on this system, best first.
std::vector<std::string> pythonCommands();

/// Another process, and a two-way channel to it. One thread at a time may use it, but any may call `kill`.
class HelperProcess {
public:
    /// Starts a program, which gets the channel as descriptor 3, or on Windows as the handle in
    /// STEPSCOPE_CHANNEL. It has the environment that this program was started with, and one more entry. What
    /// it prints goes to standard error. It ends, with all that it has started, when this object or this
    /// program does, however that happens. Throws std::system_error.
    HelperProcess(const std::vector<std::string>& command, const std::string& environmentEntry);
    /// Talks over a descriptor or a handle that this program has inherited. The other side is never killed.
    explicit HelperProcess(int inherited);
    HelperProcess(const HelperProcess&) = delete;
    HelperProcess& operator=(const HelperProcess&) = delete;
    ~HelperProcess();

    /// Takes what fits without waiting longer, and returns how many bytes that was. −1 if the channel is
    /// closed.
    std::ptrdiff_t send(std::string_view bytes, std::chrono::milliseconds patience) const;
    /// Appends what has arrived by then. Returns false if the channel is closed.
    bool receive(std::string& bytes, std::chrono::milliseconds patience) const;

    void kill() const;
    /// For a closed channel: how the process ended, such as "crashed (Segmentation fault)".
    std::string ending();

private:
    Handle channel_ = noHandle;
    Handle lifeline_ = noHandle; ///< When it is closed, the system ends the process.
    std::atomic<Handle> process_ = noHandle;
};

/// Memory that another process of the same user can map, by its name.
class SharedMemory {
public:
    SharedMemory();
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;
    ~SharedMemory();

    /// It only grows. Earlier spans become invalid when it does.
    std::span<double> atLeast(std::size_t count);
    [[nodiscard]] std::size_t size() const { return values_.size(); }
    /// A path on Linux. On Windows, the name of the mapping is this, a hyphen and the size.
    [[nodiscard]] const std::string& name() const { return name_; }

private:
    Handle descriptor_ = noHandle;
    std::string name_;
    std::span<double> values_;
};

} // namespace stepscope::platform
