#include "core/base/memory.h"

#include "core/base/input_error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace stepscope {
namespace {

/// The number after `label` at the start of a line.
std::optional<double> numberIn(const std::string& path, std::string_view label = {}) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with(label))
            continue;
        std::string_view rest = std::string_view(line).substr(label.size());
        return parseNumber(takeWord(rest));
    }
    return std::nullopt;
}

double roomUnderLimit(decltype(RLIMIT_AS) resource, std::string_view usedLabel) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return infinity;
    return static_cast<double>(limit.rlim_cur) - 1024 * numberIn("/proc/self/status", usedLabel).value_or(0);
}

} // namespace

double roomInControlGroups(const std::string& root) {
    std::ifstream groups(root + "/proc/self/cgroup");
    double room = infinity;
    for (std::string line; std::getline(groups, line);) {
        const std::size_t path = line.find(":/");
        const bool first = line.substr(0, path).find("memory") != std::string::npos;
        if (path == std::string::npos || (!first && !line.starts_with("0::/")))
            continue;
        for (std::string group = line.substr(path + 1) + "/"; !group.empty();) {
            group.erase(group.rfind('/'));
            const std::string folder = root + (first ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup") + group;
            if (const auto limit = numberIn(folder + (first ? "/memory.limit_in_bytes" : "/memory.max")))
                room = std::min(
                    room,
                    *limit - numberIn(folder + "/memory.stat", first ? "total_rss " : "anon ").value_or(0));
        }
    }
    return room;
}

double availableMemory() {
    // The rest of the desktop needs some too.
    const double system = 0.9 * 1024 * numberIn("/proc/meminfo", "MemAvailable:").value_or(infinity);
    return std::max(0.0, std::min({system, roomInControlGroups(), roomUnderLimit(RLIMIT_AS, "VmSize:"),
                                   roomUnderLimit(RLIMIT_DATA, "VmData:")}));
}

void requireMemory(double bytes, const std::string& purpose) {
    static constexpr double alwaysFits = 16e6;
    if (bytes < alwaysFits)
        return;
    if (const double available = availableMemory(); bytes > available)
        throw InputError(purpose + " needs " + bytesText(bytes) + " of memory, but only " +
                         bytesText(available) + " is available");
}

void* allocateAligned(std::size_t bytes) {
    static constexpr std::size_t hugePage = std::size_t{2} << 20U;
    const std::size_t alignment = bytes >= hugePage ? hugePage : 64;
    const std::size_t size = (bytes / alignment + 1) * alignment;
    void* const block = std::aligned_alloc(alignment, size);
    if (block == nullptr)
        throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    // Far fewer page faults while filling, and freeing gigabytes takes milliseconds.
    if (alignment == hugePage)
        madvise(block, size, MADV_HUGEPAGE);
#endif
    return block;
}

void freeAligned(void* block) noexcept {
    std::free(block);
}

} // namespace stepscope
