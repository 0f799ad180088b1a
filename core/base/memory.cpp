#include "core/base/memory.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/platform/platform.h"

#include <cstdlib>

namespace stepscope {

double memoryLeftInControlGroups(const std::string& root) {
    return platform::freeMemoryInControlGroups(root);
}

double availableMemory() {
    return platform::freeMemory();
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
    // Far fewer page faults while filling, and freeing gigabytes takes milliseconds.
    if (alignment == hugePage)
        platform::preferHugePages(block, size);
    return block;
}

void freeAligned(void* block) noexcept {
    std::free(block);
}

} // namespace stepscope
