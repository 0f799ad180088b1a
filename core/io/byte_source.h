#pragma once

#include "core/base/input_error.h"

#include <filesystem>
#include <memory>
#include <span>

namespace stepscope {

/// A stream of bytes: a file, a member of an archive, or either decompressed.
class ByteSource {
public:
    /// The file as it is on disk. Throws an input error if it cannot be read.
    static std::unique_ptr<ByteSource> open(const std::filesystem::path& path);

    ByteSource() = default;
    ByteSource(const ByteSource&) = delete;
    ByteSource& operator=(const ByteSource&) = delete;
    virtual ~ByteSource() = default;

    /// Fills the buffer unless the stream ends, and returns how far. Throws an input error, without a place,
    /// for damaged data.
    std::size_t read(std::span<char> buffer);
    /// The next bytes, which `read` still returns.
    std::string_view peek(std::size_t count);
    /// How much of the file on disk has been consumed, or 0 if that is unknown.
    [[nodiscard]] virtual double fraction() const = 0;

protected:
    /// At least one byte, unless the stream has ended.
    virtual std::size_t readSome(std::span<char> buffer) = 0;

private:
    std::string ahead_;
};

using BytesPointer = std::unique_ptr<ByteSource>;

/// Whether the content is gzip, bzip2 or xz.
bool isCompressed(ByteSource& source);
/// The source itself if it is not compressed. Streams may be joined end to end, but nothing else may follow
/// one.
BytesPointer decompressed(BytesPointer source);

/// Calls `read`, and puts the file's name on an error that has none.
template <class Read>
auto inFileNamed(const std::string& name, const Read& read) {
    try {
        return read();
    } catch (const InputError& error) {
        if (error.cause().starts_with(name + ":") || error.cause().starts_with(name + "/"))
            throw;
        throw InputError::inFile(name, 0, error.cause());
    }
}

} // namespace stepscope
