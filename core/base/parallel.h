#pragma once

#include <cstddef>
#include <functional>

namespace stepscope {

/// Calls `work` for each index below `count`, on as many threads as are free, and rethrows a failure.
/// Callers split their work by the data alone, so that results do not depend on the thread count.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& work);

/// Limits the threads that `parallelFor` uses from now on. Zero lifts the limit.
void limitThreads(std::size_t threads);

} // namespace stepscope
