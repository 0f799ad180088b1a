#pragma once

#include "core/base/task.h"

#include <chrono>
#include <list>
#include <memory>
#include <typeindex>

namespace stepscope {

/// A value computed by the first thread that needs it. If that thread is cancelled, the next takes over.
template <class T>
class Lazy {
public:
    template <class Compute>
    const T& get(const Task& task, const Compute& compute) const {
        std::unique_lock lock(mutex_);
        while (computing_) {
            task.throwIfCancelled();
            finished_.wait_for(lock, std::chrono::milliseconds(10));
        }
        if (value_)
            return *value_;
        computing_ = true;
        lock.unlock();
        std::unique_ptr<const T> value;
        std::exception_ptr failure;
        try {
            value = std::make_unique<const T>(compute());
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        computing_ = false;
        finished_.notify_all();
        if (failure)
            std::rethrow_exception(failure);
        value_ = std::move(value);
        return *value_;
    }

    /// The value if it is there already. Never waits for it.
    [[nodiscard]] const T* peek() const {
        const std::lock_guard lock(mutex_);
        return value_.get();
    }

private:
    mutable std::mutex mutex_;
    mutable std::condition_variable finished_;
    mutable bool computing_ = false;
    mutable std::unique_ptr<const T> value_;
};

/// The most recently used lazy values, by type and key.
class Memo {
public:
    template <class T, class Compute>
    std::shared_ptr<const T> get(const std::string& key, const Task& task, const Compute& compute) const {
        const auto lazy = slot<T>(key);
        return {lazy, &lazy->get(task, compute)};
    }

    template <class T>
    [[nodiscard]] std::shared_ptr<const T> peek(const std::string& key) const {
        const auto lazy = slot<T>(key);
        return {lazy, lazy->peek()};
    }

private:
    struct Entry {
        std::type_index type;
        std::string key;
        std::shared_ptr<void> lazy;
    };

    template <class T>
    std::shared_ptr<Lazy<T>> slot(const std::string& key) const {
        static constexpr std::size_t capacity = 12;
        const std::lock_guard lock(mutex_);
        std::size_t ofThisType = 0;
        for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
            if (entry->type != typeid(T))
                continue;
            if (entry->key == key) {
                entries_.splice(entries_.begin(), entries_, entry);
                return std::static_pointer_cast<Lazy<T>>(entry->lazy);
            }
            if (++ofThisType == capacity) {
                entries_.erase(entry);
                break;
            }
        }
        auto lazy = std::make_shared<Lazy<T>>();
        entries_.push_front({typeid(T), key, lazy});
        return lazy;
    }

    mutable std::mutex mutex_;
    mutable std::list<Entry> entries_;
};

} // namespace stepscope
