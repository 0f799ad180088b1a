#pragma once

#include "core/platform/handle.h"

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

// What Stepscope asks of the operating system, beyond standard C++ and Qt. A port implements the headers of
// this folder in a folder beside linux/ and windows/.
namespace stepscope::platform {

/// Bytes that this process can still take: the least of what the system and the process's limits allow.
double freeMemory();
/// The same for Linux's control groups alone. `root` stands for the root of the file system.
double freeMemoryInControlGroups(const std::string& root);
/// Aligned to a cache line at least. Null if there is no room.
void* allocateBlock(std::size_t bytes);
void freeBlock(void* block);
/// A hint that the allocator should keep a few freed megabytes for the next request.
void keepFreedMemory();

/// Lowers the priority of the calling thread alone. 0 changes nothing, and 19 is the most.
void lowerThreadPriority(int levels);

/// The arguments of `main`. On Windows they are read again, as UTF-8.
std::vector<std::string> programArguments(int argc, char** argv);
/// The NAME=VALUE entries that this program was started with. They lack what it has set for itself since.
std::vector<std::string> firstEnvironment();
/// Empty if the variable is not set.
std::string environmentText(const char* name);

/// On Windows the program has no console of its own, so a command joins that of its caller.
void joinConsole();
/// Both write UTF-8 at once, without changing its line ends. The first throws std::system_error if that
/// fails.
void writeStandardOutput(std::string_view text);
void writeStandardError(std::string_view text);
bool standardErrorIsTerminal();
/// Whether there is a screen to open a window on.
bool hasDisplay();
/// The folder that holds the running program, or an empty path if that cannot be found.
std::filesystem::path programFolder();

/// Lets any thread wake an event loop that watches `handle`. No call blocks.
class WakeSignal {
public:
    WakeSignal();
    WakeSignal(const WakeSignal&) = delete;
    WakeSignal& operator=(const WakeSignal&) = delete;
    ~WakeSignal();

    [[nodiscard]] Handle handle() const { return ends_[0]; }
    void raise() const;
    void clear() const;

private:
    std::array<Handle, 2> ends_{noHandle, noHandle}; ///< Of a pipe. Windows has one event instead.
};

} // namespace stepscope::platform
