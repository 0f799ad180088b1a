#pragma once

#include "core/platform/handle.h"

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

// Reading files. Everywhere in Stepscope, a path's `string()` is UTF-8 on Windows, and the name's own bytes
// on Linux.
namespace stepscope::platform {

/// Null, with errno set, if it fails. The open file keeps no other program from replacing it.
std::FILE* openForReading(const std::filesystem::path& path);
/// Works beyond 2 GB too. Returns whether it succeeded.
bool seekAhead(std::FILE* file, std::uint64_t bytes);
/// When the file was last written, as finely as the system knows it. 0 if there is no such file.
std::int64_t timeOfChange(const std::filesystem::path& path);
/// Empty if it is not known.
std::filesystem::path homeFolder();

/// Bytes that can be opened by a path, for libraries that need to seek. The system keeps them in memory if it
/// can.
class MemoryFile {
public:
    MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    void append(std::string_view bytes) const;
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    Handle handle_ = noHandle;
    std::filesystem::path path_;
};

/// While it lives, C libraries on this thread take file names for UTF-8, whatever the user's locale is.
class Utf8Names {
public:
    Utf8Names();
    Utf8Names(const Utf8Names&) = delete;
    Utf8Names& operator=(const Utf8Names&) = delete;
    ~Utf8Names(); // NOLINT(performance-trivially-destructible): on Linux it has work to do.

private:
    void* previous_ = nullptr;
};

} // namespace stepscope::platform
