#include "core/platform/platform.h"
#include "core/platform/windows/system.h"

#include <algorithm>
#include <limits>
#include <malloc.h>

namespace stepscope::platform {

double freeMemory() {
    MEMORYSTATUSEX status{.dwLength = sizeof(MEMORYSTATUSEX)};
    if (GlobalMemoryStatusEx(&status) == 0)
        return std::numeric_limits<double>::infinity();
    // The rest of the desktop needs some too. Windows also refuses more than its page file could hold.
    return 0.9 * static_cast<double>(std::min(status.ullAvailPhys, status.ullAvailPageFile));
}

double freeMemoryInControlGroups(const std::string& /*root*/) {
    return std::numeric_limits<double>::infinity();
}

void* allocateBlock(std::size_t bytes) {
    static constexpr std::size_t cacheLine = 64;
    return _aligned_malloc(((bytes / cacheLine) + 1) * cacheLine, cacheLine);
}

void freeBlock(void* block) {
    _aligned_free(block);
}

// The heap of Windows has no such setting.
void keepFreedMemory() {}

} // namespace stepscope::platform
