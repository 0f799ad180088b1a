#include "core/io/stream/stored_file.h"

#include "core/base/memory.h"

namespace stepscope {

StoredFile::StoredFile(ByteSource& source, const Task& task)
    : copy_(std::make_shared<platform::MemoryFile>()), path_(copy_->path()) {
    std::string chunk(1U << 20U, '\0');
    double total = 0;
    for (std::size_t count = source.read(chunk); count > 0; count = source.read(chunk)) {
        task.throwIfCancelled();
        total += static_cast<double>(count);
        requireMemory(source.fraction() > 0 ? total / source.fraction() : total, "the content of this file");
        copy_->append(std::string_view(chunk).substr(0, count));
    }
}

} // namespace stepscope
