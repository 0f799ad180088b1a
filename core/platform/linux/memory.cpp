// Free memory is the least of what the system has, what the process's limits allow, and what its control
// groups allow. Containers and batch systems set their limits by control groups, which /proc/meminfo does not
// show.
#include "core/platform/platform.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <malloc.h>
#include <optional>
#include <sstream>
#include <thread>
#include <unistd.h>

namespace stepscope::platform {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `label` at the start of a line.
std::optional<double> numberIn(const std::string& path, std::string_view label = {}) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        if (!line.starts_with(label))
            continue;
        std::uint64_t number = 0;
        if (std::istringstream(line.substr(label.size())) >> number)
            return static_cast<double>(number);
    }
    return std::nullopt;
}

double freeUnderLimit(decltype(RLIMIT_AS) resource, std::string_view usedLabel) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return unlimited;
    return static_cast<double>(limit.rlim_cur) - 1024 * numberIn("/proc/self/status", usedLabel).value_or(0);
}

} // namespace

double freeMemoryInControlGroups(const std::string& root) {
    std::ifstream groups(root + "/proc/self/cgroup");
    double least = unlimited;
    for (std::string line; std::getline(groups, line);) {
        const std::size_t path = line.find(":/");
        const bool versionOne = line.substr(0, path).find("memory") != std::string::npos;
        if (path == std::string::npos || (!versionOne && !line.starts_with("0::/")))
            continue;
        for (std::string group = line.substr(path + 1) + "/"; !group.empty();) {
            group.erase(group.rfind('/'));
            const std::string folder =
                root + (versionOne ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup") + group;
            if (const auto limit = numberIn(folder + (versionOne ? "/memory.limit_in_bytes" : "/memory.max")))
                least = std::min(
                    least,
                    *limit -
                        numberIn(folder + "/memory.stat", versionOne ? "total_rss " : "anon ").value_or(0));
        }
    }
    return least;
}

double freeMemory() {
    // The rest of the desktop needs some too.
    const double system = 0.9 * 1024 * numberIn("/proc/meminfo", "MemAvailable:").value_or(unlimited);
    return std::max(0.0,
                    std::min({system, freeMemoryInControlGroups(""), freeUnderLimit(RLIMIT_AS, "VmSize:"),
                              freeUnderLimit(RLIMIT_DATA, "VmData:")}));
}

void* allocateBlock(std::size_t bytes) {
    static constexpr std::size_t hugePage = std::size_t{2} << 20U;
    const std::size_t alignment = bytes >= hugePage ? hugePage : 64;
    const std::size_t size = (bytes / alignment + 1) * alignment;
    void* const block = std::aligned_alloc(alignment, size);
    // Far fewer page faults while filling, and freeing gigabytes takes milliseconds.
    if (block != nullptr && alignment == hugePage)
        madvise(block, size, MADV_HUGEPAGE);
    return block;
}

void freeBlock(void* block) {
    std::free(block);
}

void keepFreedMemory() {
#ifdef M_MMAP_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    // Each pool keeps as much as the largest job that ever used it. Every job has a new thread, which takes
    // the next pool, and by default there are eight pools for each core. One for each is enough.
    mallopt(M_ARENA_MAX, static_cast<int>(std::thread::hardware_concurrency()) + 1);
#endif
}

} // namespace stepscope::platform
