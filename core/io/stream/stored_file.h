#pragma once

#include "core/io/stream/byte_source.h"
#include "core/platform/files.h"

namespace stepscope {

/// A file that can be opened again later, so that each of its arrays is read only when it is needed.
class StoredFile {
public:
    explicit StoredFile(std::filesystem::path path) : path_(std::move(path)) {}
    /// Copies into memory what can be read only once, such as a pipe or a member of an archive.
    StoredFile(ByteSource& source, const Task& task);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    /// From the start, and decompressed.
    [[nodiscard]] BytesPointer open() const { return decompressed(ByteSource::open(path_)); }

private:
    std::shared_ptr<const platform::MemoryFile> copy_;
    std::filesystem::path path_;
};

} // namespace stepscope
