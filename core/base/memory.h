#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>

namespace stepscope {

/// Bytes this process can still take: the least of what the system, its control group and its limits allow.
double availableMemory();

/// What the limits of a process's control groups leave, in version 1 or 2. `root` stands for the file
/// system's.
double memoryLeftInControlGroups(const std::string& root = "");

/// Throws an input error that gives both sizes, unless `bytes` more will fit.
void requireMemory(double bytes, const std::string& purpose);

/// Cache-line aligned and left untouched, so that pages cost nothing until they are written.
void* allocateAligned(std::size_t bytes);
void freeAligned(void* block) noexcept;

/// A fixed array of plain values in memory from `allocateAligned`. Its contents start undefined.
template <class T>
class Buffer {
public:
    explicit Buffer(std::size_t size) : values_(static_cast<T*>(allocateAligned(size * sizeof(T)))) {}

    [[nodiscard]] T* data() { return values_.get(); }
    [[nodiscard]] const T* data() const { return values_.get(); }
    T& operator[](std::size_t index) { return data()[index]; }
    const T& operator[](std::size_t index) const { return data()[index]; }

private:
    struct Free {
        void operator()(T* block) const noexcept { freeAligned(block); }
    };
    std::unique_ptr<T, Free> values_;
};

/// A row length that keeps every row of a `Buffer` aligned.
constexpr std::size_t alignedLength(std::size_t length) {
    return (length + 15) / 16 * 16;
}

} // namespace stepscope
