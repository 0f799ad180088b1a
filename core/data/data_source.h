#pragma once

#include "core/data/selection.h"
#include "core/python/code_host.h"

#include <map>

namespace stepscope {

/// Where objectives get their data. Whatever is still in use is handed out again, so changing λ or σ
/// neither reads a file nor generates anything. Threads may share it.
class DataSource {
public:
    /// Read anew if the file has changed on disk.
    FilePointer file(const std::filesystem::path& path, const Task& task,
                     std::optional<bool> header = std::nullopt);
    /// `rightSide` is where `rhs` would be if it named a file.
    DataFiles files(const std::filesystem::path& path, const std::filesystem::path& rightSide,
                    const Settings& choices, const Task& task);
    std::shared_ptr<const Dataset> dataset(const std::filesystem::path& path,
                                           const std::filesystem::path& rightSide, const Settings& choices,
                                           TargetKind kind, const Task& task);
    /// `key` must tell everything that `generate` depends on.
    std::shared_ptr<const Dataset> generated(const std::string& key, const Task& task,
                                             const std::function<Dataset()>& generate);
    /// For objectives that are code.
    python::CodeHost& code() { return code_; }

private:
    template <class T>
    std::shared_ptr<const T> shared(const std::string& key, const Task& task, const std::function<T()>& make);

    python::CodeHost code_;
    std::mutex mutex_;
    std::map<std::string, std::weak_ptr<void>> inUse_;
};

/// Differs whenever the file's path, size or time of change does.
std::string fileStamp(const std::filesystem::path& path);

} // namespace stepscope
