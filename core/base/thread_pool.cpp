#include "core/base/thread_pool.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <optional>
#include <thread>

namespace stepscope::pool {
namespace {

std::atomic<bool> singleThreaded = false;

/// oneTBB aborts if it cannot start a thread.
bool threadsCanBeHad() {
    try {
        std::thread([] {}).join();
        return true;
    } catch (const std::system_error&) {
        return false;
    }
}

} // namespace

void runOnThreads(std::size_t most, void (*work)(void*), void* context) {
    if (singleThreaded) {
        work(context);
        return;
    }
    // Without a handle, oneTBB joins its workers when the last thread that has used them exits. On Windows
    // that deadlocks, since the workers need a lock that the exiting thread holds.
    [[maybe_unused]] static const auto* const keepsWorkers = new tbb::task_scheduler_handle(tbb::attach());
    const auto threads = std::min(most, static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()));
    // Isolated, or a thread waiting for a short inner loop could take on a whole other run meanwhile.
    tbb::this_task_arena::isolate([&] {
        tbb::parallel_for(
            std::size_t{0}, threads, [&](std::size_t) { work(context); }, tbb::simple_partitioner());
    });
}

void setLimit(std::size_t threads) {
    // Never destroyed, since lifting a limit starts threads, even at exit.
    static auto* const limit = new std::optional<tbb::global_control>();
    limit->reset();
    singleThreaded = threads == 1 || !threadsCanBeHad();
    if (threads > 1 && !singleThreaded)
        limit->emplace(tbb::global_control::max_allowed_parallelism, threads);
}

} // namespace stepscope::pool
