#include "core/io/byte_source.h"

#include "core/base/input_error.h"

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

    File file_;
    double size_;
    double consumed_ = 0;
};

} // namespace

BytesPointer ByteSource::open(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        throw InputError::inFile(path, 0, "is a folder, not a file");
    File file(std::fopen(path.c_str(), "rb"));
    if (!file)
        throw InputError::inFile(
            path, 0,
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

std::string_view ByteSource::peek(std::size_t count) {
    std::string bytes(count, '\0');
    bytes.resize(read(bytes));
    ahead_.insert(0, bytes);
    return std::string_view(ahead_).substr(0, count);
}

} // namespace stepscope
