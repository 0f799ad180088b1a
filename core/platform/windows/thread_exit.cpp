// Runs the destructors of thread_local variables, in place of the function that MinGW's C++ library has for
// this. That one has two faults:
//  - It runs after the variables' memory has been freed (GCC bug 80816).
//  - It calls FreeLibrary while it holds the lock of MinGW's threads. A thread of Qt that exits at the same
//    time takes the two locks in the other order, and the program hangs.
#include <pthread.h>

#include <cxxabi.h>
#include <new>

namespace {

struct Destructor {
    void (*call)(void*);
    void* object;
    Destructor* earlier;
};

pthread_key_t latestDestructor;

void runDestructors(void* latest) {
    for (auto* next = static_cast<Destructor*>(latest); next != nullptr;) {
        const Destructor destructor = *next;
        delete next;
        destructor.call(destructor.object);
        next = destructor.earlier;
    }
}

/// A thread cleans up its keys in the order in which they were made. So this one must be made before the key
/// that frees the variables' memory.
[[gnu::constructor(101)]] void makeKeyFirst() {
    pthread_key_create(&latestDestructor, runDestructors);
}

} // namespace

// NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl*, readability-*): the compiler calls it by this name.
extern "C" int __cxxabiv1::__cxa_thread_atexit(void (*call)(void*), void* object,
                                               void* /*library*/) noexcept {
    auto* const earlier = static_cast<Destructor*>(pthread_getspecific(latestDestructor));
    const auto* const latest = new (std::nothrow) Destructor{call, object, earlier};
    return latest != nullptr ? pthread_setspecific(latestDestructor, latest) : -1;
}
