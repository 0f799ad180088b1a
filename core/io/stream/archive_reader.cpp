#include "core/io/stream/archive_reader.h"

#include "core/base/input_error.h"
#include "core/platform/files.h"

#include <algorithm>
#include <archive.h>
#include <archive_entry.h>

namespace stepscope {
namespace {

class OpenArchive {
public:
    OpenArchive(const std::filesystem::path& path, const Task& task)
        : task_(task), bytes_(decompressed(ByteSource::open(path))),
          handle_(archive_read_new(), archive_read_free) {
        if (bytes_->peek(2) == "PK" && bytes_->peek(262).substr(0, 262).rfind("ustar") != 257) {
            // A zip file is read by its directory, which is at the end and so shows that the file is whole.
            bytes_.reset();
            std::error_code ignored;
            size_ = static_cast<double>(std::filesystem::file_size(path, ignored));
            archive_read_support_format_zip_seekable(handle());
            check(archive_read_open_filename(handle(), path.string().c_str(), chunk_.size()));
        } else {
            archive_read_support_format_tar(handle());
            check(archive_read_open(handle(), this, nullptr, supply, nullptr));
        }
    }

    [[nodiscard]] archive* handle() const { return handle_.get(); }
    [[nodiscard]] double fraction() const {
        return bytes_ ? bytes_->fraction()
                      : std::min(static_cast<double>(archive_filter_bytes(handle(), -1)) / size_, 1.0);
    }

    void check(la_ssize_t status) const {
        if (failure_)
            std::rethrow_exception(failure_);
        task_.throwIfCancelled();
        if (status >= 0)
            return;
        const char* const reported = archive_error_string(handle());
        const std::string cause = lowered(reported != nullptr ? reported : "");
        const auto mentions = [&cause](const char* word) { return cause.find(word) != std::string::npos; };
        if (mentions("passphrase") || mentions("encrypt"))
            throw InputError("the archive is locked with a password; unpack it first");
        if (mentions("compression method"))
            throw InputError("the archive is compressed by a method that cannot be read; unpack it first");
        throw InputError("the archive is damaged or cut short");
    }

    /// The checksum of a compressed tar comes after its last member.
    void finish() {
        while (bytes_ && bytes_->read(chunk_) > 0)
            task_.throwIfCancelled();
    }

private:
    static la_ssize_t supply(archive* /*handle*/, void* self, const void** block) {
        OpenArchive& archive = *static_cast<OpenArchive*>(self);
        try {
            archive.task_.throwIfCancelled();
            *block = archive.chunk_.data();
            return static_cast<la_ssize_t>(archive.bytes_->read(archive.chunk_));
        } catch (...) {
            archive.failure_ = std::current_exception();
            return -1;
        }
    }

    const Task& task_;
    BytesPointer bytes_;
    std::string chunk_ = std::string(1U << 16U, '\0');
    double size_ = 1;
    std::exception_ptr failure_;
    std::unique_ptr<archive, int (*)(archive*)> handle_;
};

class MemberSource : public ByteSource {
public:
    MemberSource(const OpenArchive& archive, double size) : archive_(archive), size_(size) {}

    [[nodiscard]] double fraction() const override {
        return size_ > 0 ? consumed_ / size_ : archive_.fraction();
    }

private:
    std::size_t readSome(std::span<char> buffer) override {
        const la_ssize_t count = archive_read_data(archive_.handle(), buffer.data(), buffer.size());
        archive_.check(count);
        consumed_ += static_cast<double>(count);
        return static_cast<std::size_t>(count);
    }

    const OpenArchive& archive_;
    double size_;
    double consumed_ = 0;
};

/// Ranks a member by its name: 0 for documentation and for files that a file manager adds, 2 for the usual
/// endings of data, and 1 for the rest.
int likelihoodOfData(const std::string& name) {
    const std::filesystem::path path = lowered(name);
    const std::string file = path.filename().string();
    const auto among = [ending = path.extension().string()](const Texts& endings) {
        return std::ranges::count(endings, ending) > 0;
    };
    if (name.find("__MACOSX/") != std::string::npos || file.starts_with("._"))
        return 0;
    if (among({".npy"}))
        return 2;
    if (std::ranges::any_of(Texts{".", "readme", "licen", "copying"},
                            [&file](const std::string& start) { return file.starts_with(start); }) ||
        among({".md", ".names", ".info", ".pdf", ".html", ".json", ".db", ".png", ".jpg", ".py", ".r", ".m"}))
        return 0;
    return among({".csv", ".tsv", ".data", ".dat", ".svm", ".libsvm", ".arff", ".mtx", ".npz", ".mat", ".gz",
                  ".bz2", ".xz"})
               ? 2
               : 1;
}

} // namespace

void visitArchive(const std::filesystem::path& path, const Task& task,
                  const std::function<void(const std::string&, BytesPointer)>& visit) {
    static constexpr std::size_t mostMembers = 10'000;
    // libarchive drops a name that the locale cannot spell, and many servers run in an ASCII locale.
    const platform::Utf8Names utf8;
    OpenArchive archive(path, task);
    for (std::size_t count = 1;; ++count) {
        archive_entry* entry = nullptr;
        const int status = archive_read_next_header(archive.handle(), &entry);
        if (status == ARCHIVE_EOF)
            break;
        // A warning here is about a name that the locale cannot spell.
        archive.check(status == ARCHIVE_WARN ? 0 : status);
        if (count > mostMembers)
            throw InputError("the archive has more than " + countText(mostMembers, "member"));
        const char* const name = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) == AE_IFREG)
            visit(name != nullptr ? name : "member " + std::to_string(count),
                  std::make_unique<MemberSource>(archive, static_cast<double>(archive_entry_size(entry))));
    }
    archive.finish();
}

std::filesystem::path rightSideBeside(const std::filesystem::path& matrix) {
    std::string name = matrix.filename().string();
    return matrix.parent_path() / name.insert(std::min(name.rfind(".mtx"), name.size()), "_b");
}

Texts likelyDataAmong(const Texts& names) {
    int best = 1;
    for (const std::string& name : names)
        best = std::max(best, likelihoodOfData(name));
    Texts candidates;
    std::ranges::copy_if(names, std::back_inserter(candidates),
                         [best](const std::string& name) { return likelihoodOfData(name) == best; });
    return candidates;
}

DataMembers dataMembersOf(const Texts& names) {
    Texts candidates = likelyDataAmong(names);
    if (candidates.empty())
        throw InputError("the archive holds no data file");
    // The SuiteSparse collection adds NAME_b.mtx, NAME_x.mtx and the like.
    const std::string main = std::ranges::min(candidates, {}, &std::string::size);
    if (const std::size_t ending = main.rfind(".mtx"); ending != std::string::npos)
        std::erase_if(candidates, [stem = main.substr(0, ending) + "_"](const std::string& name) {
            return name.starts_with(stem);
        });
    if (candidates.size() > 1)
        throw InputError("the archive holds several data files (" + listed(candidates, "and", 6) +
                         "); unpack the one that you want");
    const std::string side = rightSideBeside(main).generic_string();
    return {main, std::ranges::count(names, side) > 0 ? side : ""};
}

} // namespace stepscope
