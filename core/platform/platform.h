#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

// Everything that Stepscope asks of the operating system, beyond standard C++ and Qt. A port implements this
// header and output_file.h in a folder beside linux/.
namespace stepscope::platform {

/// Bytes that this process can still take: the least of what the system and the process's limits allow.
double freeMemory();
/// The same for Linux's control groups alone. `root` stands for the root of the file system.
double freeMemoryInControlGroups(const std::string& root);
/// A hint that the block is large and will be used as a whole.
void preferHugePages(void* block, std::size_t bytes);
/// A hint that the allocator should keep a few freed megabytes for the next request.
void keepFreedMemory();

/// Lowers the priority of the calling thread alone. 0 changes nothing, and 19 is the most.
void lowerThreadPriority(int levels);
bool standardErrorIsTerminal();
/// Whether there is a screen to open a window on.
bool hasDisplay();
/// The folder that holds the running program, or an empty path if that cannot be found.
std::filesystem::path programFolder();

/// Bytes kept in memory that can be opened by a path, for libraries that need to seek.
class MemoryFile {
public:
    MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    void append(std::string_view bytes) const;
    [[nodiscard]] std::filesystem::path path() const;

private:
    int descriptor_;
};

/// While it lives, C libraries on this thread take file names for UTF-8, whatever the user's locale is.
class Utf8Names {
public:
    Utf8Names();
    Utf8Names(const Utf8Names&) = delete;
    Utf8Names& operator=(const Utf8Names&) = delete;
    ~Utf8Names();

private:
    void* previous_ = nullptr;
};

/// Lets any thread wake an event loop that watches `descriptor`. No call blocks.
class WakeSignal {
public:
    WakeSignal();
    WakeSignal(const WakeSignal&) = delete;
    WakeSignal& operator=(const WakeSignal&) = delete;
    ~WakeSignal();

    [[nodiscard]] int descriptor() const { return pipe_[0]; }
    void raise() const;
    void clear() const;

private:
    std::array<int, 2> pipe_{-1, -1};
};

} // namespace stepscope::platform
