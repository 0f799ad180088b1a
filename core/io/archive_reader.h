#pragma once

#include "core/base/task.h"
#include "core/base/text.h"
#include "core/io/byte_source.h"

namespace stepscope {

/// Calls `visit` for each file in a zip or tar archive, which may be compressed, with a stream that lasts for
/// the call. Throws an input error, without a place, for damage.
void visitArchive(const std::filesystem::path& path, const Task& task,
                  const std::function<void(const std::string& name, BytesPointer bytes)>& visit);

/// The members that hold an archive's one data set.
struct DataMembers {
    std::string data;
    std::string rightSide; ///< The SuiteSparse collection's NAME_b.mtx, or empty.
};

/// Throws an input error if there is none or more than one.
DataMembers dataMembersOf(const Texts& names);
/// NAME_b.mtx for NAME.mtx, also when both are compressed.
std::filesystem::path rightSideBeside(const std::filesystem::path& matrix);

/// A stream kept in memory under a path, for libraries that must seek.
class MemoryFile {
public:
    MemoryFile(ByteSource& source, const Task& task);
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    [[nodiscard]] std::filesystem::path path() const {
        return "/proc/self/fd/" + std::to_string(descriptor_);
    }

private:
    MemoryFile();

    int descriptor_;
};

} // namespace stepscope
