// On the system's own calls, since Qt's tidy a path by its text and need it to be UTF-8.
#include "ui/support/atomic_file.h"
#include "core/base/text.h"

#include <sys/stat.h>

#include <atomic>
#include <fcntl.h>
#include <unistd.h>

namespace stepscope::ui {
namespace {

namespace fs = std::filesystem;

class OutputFile {
public:
    /// Opens nothing that is not its own, since opening a pipe may wait for a reader.
    explicit OutputFile(fs::path path) : given_(std::move(path)), target_(given_) {
        const std::optional<int> open = given_ == "-" ? STDOUT_FILENO : followLinks();
        struct stat status{};
        const bool exists = !open && stat(target_.c_str(), &status) == 0;
        if (open) {
            require((descriptor_ = fcntl(*open, F_DUPFD_CLOEXEC, 0)) >= 0);
        } else if (exists && S_ISDIR(status.st_mode)) {
            fail("it is a folder");
        } else {
            require(exists ? access(target_.c_str(), W_OK) == 0 : errno == ENOENT);
            if (!exists || S_ISREG(status.st_mode))
                createBeside();
            if (exists && descriptor_ >= 0)
                fchmod(descriptor_, status.st_mode & 0777U);
        }
    }
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile() {
        if (descriptor_ >= 0)
            close(descriptor_);
        if (!temporary_.empty())
            unlink(temporary_.c_str());
    }

    void write(std::string_view bytes) {
        if (descriptor_ < 0)
            require((descriptor_ = open(target_.c_str(), O_WRONLY | O_CLOEXEC)) >= 0);
        while (!bytes.empty()) {
            const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
            require(count >= 0 || errno == EINTR);
            bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
        }
    }

    [[nodiscard]] fs::path replacedFile() const {
        std::error_code ignored;
        return temporary_.empty() ? fs::path() : fs::weakly_canonical(fs::absolute(target_), ignored);
    }

    void commit() {
        if (temporary_.empty())
            return;
        require(fsync(descriptor_) == 0 || errno == EINVAL);
        require(rename(temporary_.c_str(), target_.c_str()) == 0);
        temporary_.clear();
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw std::runtime_error(given_.string() + ": cannot be written: " + cause);
    }
    void require(bool succeeded) const {
        if (!succeeded)
            fail(std::generic_category().message(errno));
    }

    /// Returns the descriptor if the way leads to one, as from /dev/stdout.
    std::optional<int> followLinks() {
        static constexpr int mostLinks = 40;
        std::error_code ignored;
        for (int count = 0; count < mostLinks; ++count) {
            const fs::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
            if (!fs::is_directory(folder, ignored) || target_.empty())
                fail("the folder does not exist");
            if (const double number = parseNumber(target_.filename().string()).value_or(-1);
                number >= 0 && number < 1e9 && fs::equivalent(folder, "/proc/self/fd", ignored))
                return static_cast<int>(number);
            if (!fs::is_symlink(target_, ignored))
                return std::nullopt;
            target_ = folder / fs::read_symlink(target_, ignored);
        }
        fail("its links go round in a circle");
    }

    void createBeside() {
        static std::atomic<unsigned> made = 0;
        while (descriptor_ < 0) {
            const fs::path name = target_.parent_path() /
                                  (".stepscope-" + std::to_string(getpid()) + "-" + std::to_string(++made));
            descriptor_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
            require(descriptor_ >= 0 || errno == EEXIST);
            temporary_ = descriptor_ >= 0 ? name : fs::path();
        }
    }

    fs::path given_;
    fs::path target_;
    fs::path temporary_;
    int descriptor_ = -1;
};

} // namespace

fs::path requireWritable(const fs::path& path) {
    return OutputFile(path).replacedFile();
}

void writeAtomically(const fs::path& path, std::string_view bytes) {
    streamAtomically(path, [bytes](const TextSink& sink) { sink(bytes); });
}

void streamAtomically(const fs::path& path, const std::function<void(const TextSink&)>& produce) {
    OutputFile file(path);
    produce([&file](std::string_view bytes) { file.write(bytes); });
    file.commit();
}

} // namespace stepscope::ui
