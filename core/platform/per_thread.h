#pragma once

namespace stepscope::platform {

#ifdef _WIN32
void releaseAtThreadExit(void* object, void (*release)(void*));
#endif

/// The calling thread's own T. Each `Use` has a separate one. Use this in place of a `thread_local` with a
/// destructor: MinGW frees such a variable's memory before its destructor runs (GCC bug 80816).
template <class T, class Use = T>
T& perThread() {
#ifdef _WIN32
    thread_local T* own = nullptr;
    if (own == nullptr) {
        own = new T();
        releaseAtThreadExit(own, [](void* object) { delete static_cast<T*>(object); });
    }
    return *own;
#else
    thread_local T own;
    return own;
#endif
}

} // namespace stepscope::platform
