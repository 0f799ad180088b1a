#include "ui/support/atomic_file.h"

#include "ui/support/qt_text.h"

#include <QFile>
#include <QSaveFile>

namespace stepscope::ui {

namespace {

[[noreturn]] void failToWrite(const std::filesystem::path& path, const std::string& cause) {
    throw std::runtime_error(path.string() + ": cannot be written: " + cause);
}

} // namespace

void requireFolderOf(const std::filesystem::path& path) {
    std::error_code ignored;
    if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), ignored))
        failToWrite(path, "the folder does not exist");
}

void writeAtomically(const std::filesystem::path& path, std::string_view bytes) {
    streamAtomically(path, [bytes](const TextSink& sink) { sink(bytes); });
}

void streamAtomically(const std::filesystem::path& path,
                      const std::function<void(const TextSink&)>& produce) {
    std::error_code ignored;
    requireFolderOf(path);
    // A device or pipe, such as /dev/stdout, must be written to and not replaced.
    const bool special = std::filesystem::is_other(path, ignored) || path.native().starts_with("/dev/std") ||
                         path.native().starts_with("/dev/fd/");
    QFile direct(qPath(path));
    QSaveFile replacement(qPath(path));
    QFileDevice& file = special ? static_cast<QFileDevice&>(direct) : replacement;
    const auto require = [&](bool succeeded) {
        if (!succeeded)
            failToWrite(path, file.errorString().toStdString());
    };
    require(file.open(QIODevice::WriteOnly));
    produce([&](std::string_view bytes) {
        require(file.write(bytes.data(), static_cast<qint64>(bytes.size())) ==
                static_cast<qint64>(bytes.size()));
    });
    // QSaveFile's own commit overlooks a failure of this last flush.
    require(file.flush());
    require(special || replacement.commit());
}

} // namespace stepscope::ui
