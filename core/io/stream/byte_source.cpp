#include "core/io/stream/byte_source.h"

#include "core/base/input_error.h"
#include "core/platform/files.h"

#include <cerrno>
#include <cstdio>

namespace stepscope {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

class PlainSource : public ByteSource {
public:
    PlainSource(File file, double size) : file_(std::move(file)), size_(size) {}

    [[nodiscard]] double fraction() const override { return size_ > 0 ? consumed_ / size_ : 0; }

private:
    std::size_t readSome(std::span<char> buffer) override {
        const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file_.get());
        if (std::ferror(file_.get()) != 0)
            throw InputError("cannot be read: " + std::generic_category().message(errno));
        consumed_ += static_cast<double>(count);
        return count;
    }

    std::size_t seekAhead(std::size_t count) override {
        count = std::min(count, static_cast<std::size_t>(std::max(size_ - consumed_, 0.0)));
        if (count == 0 || !platform::seekAhead(file_.get(), count))
            return 0;
        consumed_ += static_cast<double>(count);
        return count;
    }

    File file_;
    double size_;
    double consumed_ = 0;
};

} // namespace

BytesPointer ByteSource::open(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        throw InputError::inFile(path.string(), 0, "is a folder, not a file");
    File file(platform::openForReading(path));
    if (!file && errno == EBUSY)
        throw InputError::inFile(path.string(), 0,
                                 "another program keeps it to itself; close it there and try again");
    if (!file)
        throw InputError::inFile(
            path.string(), 0,
            errno == ENOENT ? "no such file" : "cannot be opened: " + std::generic_category().message(errno));
    const bool regular = std::filesystem::is_regular_file(path, ignored);
    return std::make_unique<PlainSource>(
        std::move(file), regular ? static_cast<double>(std::filesystem::file_size(path, ignored)) : 0);
}

std::size_t ByteSource::read(std::span<char> buffer) {
    std::size_t filled = ahead_.copy(buffer.data(), buffer.size());
    ahead_.erase(0, filled);
    for (std::size_t count = 1; count > 0 && filled < buffer.size(); filled += count)
        count = readSome(buffer.subspan(filled));
    return filled;
}

bool ByteSource::skip(std::size_t count, const Task& task) {
    const std::size_t peeked = std::min(count, ahead_.size());
    ahead_.erase(0, peeked);
    count -= peeked;
    count -= seekAhead(count);
    for (std::string chunk; count > 0; count -= chunk.size()) {
        task.throwIfCancelled();
        chunk.resize(std::min<std::size_t>(count, 1U << 16U));
        if (read(chunk) < chunk.size())
            return false;
    }
    return true;
}

std::size_t ByteRange::readSome(std::span<char> buffer) {
    const std::size_t count = whole_.read(buffer.first(std::min(buffer.size(), left_)));
    left_ -= count;
    return count;
}

std::string_view ByteSource::peek(std::size_t count) {
    std::string bytes(count, '\0');
    bytes.resize(read(bytes));
    ahead_.insert(0, bytes);
    return std::string_view(ahead_).substr(0, count);
}

} // namespace stepscope
