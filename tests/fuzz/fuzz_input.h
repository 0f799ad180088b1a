#pragma once

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <sys/mman.h>
#include <unistd.h>

namespace stepscope::test {

/// A path whose content is the fuzzer's input, with no disk behind it.
inline std::filesystem::path fileHolding(const std::uint8_t* bytes, std::size_t size) {
    static const int file = memfd_create("input", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes, size, 0) < 0)
        std::abort();
    return "/proc/self/fd/" + std::to_string(file);
}

/// A broken promise must look like a crash to the fuzzer.
inline void require(bool promise) {
    if (!promise)
        std::abort();
}

} // namespace stepscope::test
