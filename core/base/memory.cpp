#include "core/base/memory.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/platform/platform.h"

#include <new>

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
    void* const block = platform::allocateBlock(bytes);
    if (block == nullptr)
        throw std::bad_alloc();
    return block;
}

void freeAligned(void* block) noexcept {
    platform::freeBlock(block);
}

} // namespace stepscope
