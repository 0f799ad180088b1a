#pragma once

#include "core/base/task.h"

#include <filesystem>
#include <map>
#include <memory>
#include <set>

namespace stepscope::python {

class Session;

/// The one gate through which a user's Python file gets to run. An experiment may come from anyone, so
/// nothing runs until it has been allowed here, and nothing in an experiment can allow it. Threads may share
/// it.
class CodeHost {
public:
    CodeHost();

    /// The file that a path leads to now. A link that is turned to another file loses its permission.
    static std::filesystem::path realFile(const std::filesystem::path& path);
    /// For a `realFile`. Its later versions are allowed too.
    void allow(const std::filesystem::path& path);
    void allowAll();
    /// Withdraws every permission, and stops what is running.
    void revoke();
    [[nodiscard]] bool allows(const std::filesystem::path& path) const;

    /// Empty for the one in STEPSCOPE_PYTHON, or else on the PATH.
    void setInterpreter(const std::string& interpreter);
    [[nodiscard]] std::string interpreter() const;

    /// A session that has loaded the file. One that is still in use is handed out again, as long as `version`
    /// and the interpreter are the same. Throws an input error, also if the file is not allowed.
    std::shared_ptr<Session> sessionFor(const std::filesystem::path& path, const std::string& version,
                                        const Task& task);
    /// See `Session::interrupt`.
    void interrupt();
    /// Makes every call end at once, from now on.
    void close();

private:
    std::shared_ptr<Session> findOrMake(const std::filesystem::path& file, const std::string& version);

    mutable std::mutex mutex_;
    std::set<std::filesystem::path> allowed_;
    bool allowsAll_ = false;
    std::string interpreter_;
    /// The Python package hands over a channel to a function of its own, and a file that stands for it.
    std::filesystem::path servedFile_;
    int servedChannel_ = -1;
    std::map<std::string, std::weak_ptr<Session>> sessions_;
    /// Kept while nothing else holds it: during a slow import that an edit has cut short, and for a notebook.
    std::shared_ptr<Session> loading_;
    std::shared_ptr<Session> served_;
};

} // namespace stepscope::python
