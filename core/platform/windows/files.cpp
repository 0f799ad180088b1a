#include "core/platform/files.h"

#include "core/platform/platform.h"
#include "core/platform/windows/system.h"

#include <cerrno>
#include <clocale>
#include <fcntl.h>
#include <io.h>

namespace stepscope::platform {

std::FILE* openForReading(const std::filesystem::path& path) {
    HANDLE file = CreateFileW(path.c_str(), GENERIC_READ, shareWithAll, nullptr, OPEN_EXISTING,
                              FILE_FLAG_SEQUENTIAL_SCAN, nullptr);
    if (isOpen(file))
        return _fdopen(_open_osfhandle(reinterpret_cast<std::intptr_t>(file), _O_RDONLY), "rb");
    const DWORD error = GetLastError();
    if (error == ERROR_ACCESS_DENIED)
        errno = EACCES;
    else
        errno = error == ERROR_SHARING_VIOLATION ? EBUSY : ENOENT;
    return nullptr;
}

bool seekAhead(std::FILE* file, std::uint64_t bytes) {
    return _fseeki64(file, static_cast<std::int64_t>(bytes), SEEK_CUR) == 0;
}

// The standard library gives only whole seconds here, and would miss a second change within one.
std::int64_t timeOfChange(const std::filesystem::path& path) {
    WIN32_FILE_ATTRIBUTE_DATA data{};
    if (GetFileAttributesExW(path.c_str(), GetFileExInfoStandard, &data) == 0)
        return 0;
    return (std::int64_t{data.ftLastWriteTime.dwHighDateTime} << 32U) + data.ftLastWriteTime.dwLowDateTime;
}

std::filesystem::path homeFolder() {
    return environmentText("USERPROFILE");
}

// HDF5 could not open a file that is marked to be deleted on closing, so the destructor deletes it.
MemoryFile::MemoryFile() : path_(std::filesystem::temp_directory_path() / uniqueName()) {
    handle_ = CreateFileW(path_.c_str(), GENERIC_WRITE, shareWithAll, nullptr, CREATE_NEW,
                          FILE_ATTRIBUTE_TEMPORARY, nullptr);
    requireWindows(isOpen(handle_));
}

MemoryFile::~MemoryFile() {
    CloseHandle(handle_);
    DeleteFileW(path_.c_str());
}

void MemoryFile::append(std::string_view bytes) const {
    requireWindows(writeAll(handle_, bytes));
}

// Stepscope reads no text through the C library, so this locale can stay for the whole program.
Utf8Names::Utf8Names() {
    [[maybe_unused]] static const char* const once = std::setlocale(LC_CTYPE, ".UTF8");
}

Utf8Names::~Utf8Names() = default;

} // namespace stepscope::platform
