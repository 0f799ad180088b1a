#pragma once

#include "core/platform/handle.h"

#include <filesystem>
#include <optional>
#include <string_view>

namespace stepscope::platform {

/// A file that replaces the old one only at `commit`. Until then its bytes go to a temporary file beside it.
/// It keeps the old file's owner, group and permissions where the system allows that.
/// Links are followed. Devices, pipes and open descriptors are written to directly, and "-" is standard
/// output. Every failure throws, with the path and the cause.
class OutputFile {
public:
    /// Does not yet open a device or a pipe, since opening a pipe may wait for a reader.
    explicit OutputFile(std::filesystem::path path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view bytes);
    void commit();
    /// The file that `commit` replaces, without links. Empty for a device or a pipe.
    [[nodiscard]] std::filesystem::path replacedFile() const;

private:
    [[noreturn]] void fail(const std::string& cause) const;
    void require(bool succeeded) const;
    std::optional<Handle> followLinks();
    void createBeside();

    std::filesystem::path given_;
    std::filesystem::path target_;
    std::filesystem::path temporary_;
    Handle descriptor_ = noHandle;
};

/// For `main`. Ctrl+C and similar signals then remove the temporary files before they end the program, and
/// writing past a limit on file size fails with a message.
void protectOutputFromSignals();

} // namespace stepscope::platform
