#pragma once

#include <cstddef>

// The only code that touches oneTBB. Use `parallelFor` instead.
namespace stepscope::pool {

/// Calls `work` once for each of up to `most` threads, the caller's among them.
void runOnThreads(std::size_t most, void (*work)(void*), void* context);
void setLimit(std::size_t threads);

} // namespace stepscope::pool
