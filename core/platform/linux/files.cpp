#include "core/platform/files.h"

#include "core/platform/platform.h"

#include <sys/mman.h>

#include <clocale>
#include <unistd.h>

namespace stepscope::platform {

std::FILE* openForReading(const std::filesystem::path& path) {
    return std::fopen(path.c_str(), "rbe");
}

bool seekAhead(std::FILE* file, std::uint64_t bytes) {
    return fseeko(file, static_cast<off_t>(bytes), SEEK_CUR) == 0;
}

std::int64_t timeOfChange(const std::filesystem::path& path) {
    std::error_code error;
    const auto time = std::filesystem::last_write_time(path, error);
    return error ? 0 : time.time_since_epoch().count();
}

std::filesystem::path homeFolder() {
    return environmentText("HOME");
}

MemoryFile::MemoryFile()
    : handle_(memfd_create("stepscope", MFD_CLOEXEC)), path_("/proc/self/fd/" + std::to_string(handle_)) {
    if (handle_ < 0)
        throw std::bad_alloc();
}

MemoryFile::~MemoryFile() {
    close(handle_);
}

void MemoryFile::append(std::string_view bytes) const {
    if (write(handle_, bytes.data(), bytes.size()) != std::ssize(bytes))
        throw std::bad_alloc();
}

Utf8Names::Utf8Names() {
    // If the system lacks this locale, the null value leaves the thread's locale as it is.
    static auto* const utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(utf8);
}

Utf8Names::~Utf8Names() {
    uselocale(static_cast<locale_t>(previous_));
}

} // namespace stepscope::platform
