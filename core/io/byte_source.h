#pragma once

#include <filesystem>
#include <memory>
#include <span>

namespace stepscope {

/// The bytes of a file, decompressed if its content is gzip, bzip2 or xz.
class ByteSource {
public:
    /// Throws an input error if the file cannot be read.
    static std::unique_ptr<ByteSource> open(const std::filesystem::path& path);

    ByteSource() = default;
    ByteSource(const ByteSource&) = delete;
    ByteSource& operator=(const ByteSource&) = delete;
    virtual ~ByteSource() = default;

    /// How many bytes were read; 0 at the end. Throws an input error, without a place, for damaged data.
    virtual std::size_t read(std::span<char> buffer) = 0;
    /// How much of the file on disk has been consumed, or 0 if that is unknown.
    [[nodiscard]] virtual double fraction() const = 0;
};

} // namespace stepscope
