#include "core/base/parallel.h"

#include "core/base/thread_pool.h"

#include <atomic>
#include <exception>
#include <mutex>

namespace stepscope {
namespace {

struct Loop {
    const std::function<void(std::size_t)>& work;
    std::size_t count;
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    std::exception_ptr failure;
};

// The pool's own synchronisation is invisible to the thread sanitizer. This counter states it again.
std::atomic<unsigned> handOvers = 0;

void handOver() {
    handOvers.fetch_add(1, std::memory_order_acq_rel);
}

void drain(void* context) {
    handOver();
    Loop& loop = *static_cast<Loop*>(context);
    try {
        for (std::size_t index = loop.next++; index < loop.count; index = loop.next++)
            loop.work(index);
    } catch (...) {
        loop.next = loop.count;
        const std::lock_guard lock(loop.mutex);
        if (!loop.failure)
            loop.failure = std::current_exception();
    }
    handOver();
}

} // namespace

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& work) {
    if (count == 1) {
        work(0);
        return;
    }
    Loop loop{.work = work, .count = count};
    handOver();
    pool::runOnThreads(count, drain, &loop);
    handOver();
    if (loop.failure)
        std::rethrow_exception(loop.failure);
}

void limitThreads(std::size_t threads) {
    pool::setLimit(threads);
}

} // namespace stepscope
