#include "core/base/thread_pool.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <optional>

namespace stepscope::pool {

void runOnThreads(std::size_t most, void (*work)(void*), void* context) {
    const auto threads = std::min(most, static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()));
    // Isolated, or a thread waiting for a short inner loop could take on a whole other run meanwhile.
    tbb::this_task_arena::isolate([&] {
        tbb::parallel_for(
            std::size_t{0}, threads, [&](std::size_t) { work(context); }, tbb::simple_partitioner());
    });
}

void setLimit(std::size_t threads) {
    static std::optional<tbb::global_control> limit;
    limit.reset();
    if (threads > 0)
        limit.emplace(tbb::global_control::max_allowed_parallelism, threads);
}

} // namespace stepscope::pool
