#include "core/io/byte_source.h"

#include "core/base/input_error.h"

#include <archive.h>
#include <array>
#include <cerrno>
#include <cstdio>
#include <zlib.h>

namespace stepscope {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void failAsDamaged() {
    throw InputError("the compressed data is damaged or cut short");
}

class PlainSource : public ByteSource {
public:
    PlainSource(File file, double size) : file_(std::move(file)), size_(size) {}

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file_.get());
        if (std::ferror(file_.get()) != 0)
            throw InputError("cannot be read: " + std::generic_category().message(errno));
        consumed_ += static_cast<double>(count);
        return count;
    }
    [[nodiscard]] double fraction() const override { return size_ > 0 ? consumed_ / size_ : 0; }

private:
    File file_;
    double size_;
    double consumed_ = 0;
};

/// Through zlib, since libarchive does not verify gzip's checksum.
class GzipSource : public ByteSource {
public:
    GzipSource(const std::filesystem::path& path, double size)
        : file_(gzopen(path.c_str(), "rb"), gzclose), size_(size) {
        if (!file_)
            throw InputError::inFile(path, 0, "cannot be opened");
    }

    std::size_t read(std::span<char> buffer) override {
        const int count = gzread(file_.get(), buffer.data(), static_cast<unsigned>(buffer.size()));
        int status = Z_OK;
        gzerror(file_.get(), &status);
        if (count <= 0 && status != Z_OK)
            failAsDamaged();
        return static_cast<std::size_t>(count);
    }
    [[nodiscard]] double fraction() const override {
        return static_cast<double>(gzoffset(file_.get())) / size_;
    }

private:
    std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
    double size_;
};

class ArchiveSource : public ByteSource {
public:
    ArchiveSource(File file, double size)
        : file_(std::move(file)), archive_(archive_read_new(), archive_read_free), size_(size) {
        archive_read_support_filter_bzip2(archive_.get());
        archive_read_support_filter_xz(archive_.get());
        archive_read_support_format_raw(archive_.get());
        archive_read_support_format_empty(archive_.get());
        archive_entry* entry = nullptr;
        status_ = archive_read_open_FILE(archive_.get(), file_.get());
        if (status_ == ARCHIVE_OK)
            status_ = archive_read_next_header(archive_.get(), &entry);
    }

    std::size_t read(std::span<char> buffer) override {
        if (status_ == ARCHIVE_EOF)
            return 0;
        const auto count =
            status_ == ARCHIVE_OK ? archive_read_data(archive_.get(), buffer.data(), buffer.size()) : -1;
        if (count < 0)
            failAsDamaged();
        return static_cast<std::size_t>(count);
    }
    [[nodiscard]] double fraction() const override {
        return static_cast<double>(archive_filter_bytes(archive_.get(), -1)) / size_;
    }

private:
    File file_;
    std::unique_ptr<archive, int (*)(archive*)> archive_;
    double size_;
    int status_ = ARCHIVE_OK;
};

} // namespace

std::unique_ptr<ByteSource> ByteSource::open(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
        throw InputError::inFile(path, 0, "is a folder, not a file");
    File file(std::fopen(path.c_str(), "rb"));
    if (!file)
        throw InputError::inFile(
            path, 0,
            errno == ENOENT ? "no such file" : "cannot be opened: " + std::generic_category().message(errno));
    // A pipe cannot be looked into and rewound.
    if (!std::filesystem::is_regular_file(path, ignored))
        return std::make_unique<PlainSource>(std::move(file), 0);

    const auto size = static_cast<double>(std::filesystem::file_size(path, ignored));
    std::array<char, 10> first{};
    const std::string_view magic(first.data(), std::fread(first.data(), 1, first.size(), file.get()));
    if (std::fseek(file.get(), 0, SEEK_SET) != 0)
        throw InputError::inFile(path, 0, "cannot be read");
    if (magic.starts_with("\x1F\x8B"))
        return std::make_unique<GzipSource>(path, size);
    if ((magic.starts_with("BZh") && magic.ends_with("1AY&SY")) ||
        (magic.starts_with('\xFD') && magic.substr(1).starts_with("7zXZ")))
        return std::make_unique<ArchiveSource>(std::move(file), size);
    return std::make_unique<PlainSource>(std::move(file), size);
}

} // namespace stepscope
