#include "core/python/code_host.h"

#include "core/platform/platform.h"
#include "core/python/session.h"

#include <fstream>
#include <utility>

namespace stepscope::python {
namespace {

std::string codeIn(const std::filesystem::path& file) {
    std::error_code ignored;
    std::ifstream stream;
    if (std::filesystem::is_regular_file(file, ignored))
        stream.open(file, std::ios::binary);
    if (!stream.is_open())
        throw InputError("file", inQuotes(file.string()) + " is not a file that can be read");
    return {std::istreambuf_iterator<char>(stream), {}};
}

} // namespace

CodeHost::CodeHost() {
    const std::string served = platform::environmentText("STEPSCOPE_SERVED");
    const std::size_t colon = served.find(':');
    if (const auto channel = colon == std::string::npos ? std::nullopt : parseNumber(served.substr(0, colon));
        channel > 2 && channel < 1e9) {
        servedChannel_ = static_cast<int>(channel.value_or(-1));
        servedFile_ = realFile(served.substr(colon + 1));
    }
}

std::filesystem::path CodeHost::realFile(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::path real = std::filesystem::canonical(path, error);
    return error ? path : real;
}

void CodeHost::allow(const std::filesystem::path& path) {
    const std::lock_guard guard(mutex_);
    allowed_.insert(path);
}

void CodeHost::allowAll() {
    const std::lock_guard guard(mutex_);
    allowsAll_ = true;
}

void CodeHost::revoke() {
    interrupt();
    const std::lock_guard guard(mutex_);
    // The last experiment's jobs must not start its code again. A notebook's function runs no code of a file.
    for (const auto& [key, known] : std::exchange(sessions_, {}))
        if (const auto session = known.lock(); session && session != served_)
            session->close();
    sessions_[""] = served_;
    allowed_.clear();
    allowsAll_ = false;
}

bool CodeHost::allows(const std::filesystem::path& path) const {
    const std::filesystem::path file = realFile(path);
    const std::lock_guard guard(mutex_);
    return allowsAll_ || allowed_.contains(file) || (servedChannel_ >= 0 && file == servedFile_);
}

void CodeHost::setInterpreter(const std::string& interpreter) {
    const std::lock_guard guard(mutex_);
    interpreter_ = interpreter;
}

std::string CodeHost::interpreter() const {
    const std::lock_guard guard(mutex_);
    return interpreter_.empty() ? platform::environmentText("STEPSCOPE_PYTHON") : interpreter_;
}

std::shared_ptr<Session> CodeHost::findOrMake(const std::filesystem::path& file, const std::string& version) {
    Session::Source source{file, codeIn(file), interpreter()};
    if (!allows(file))
        throw InputError("file",
                         inQuotes(file.filename().string()) +
                             " is code, so it runs only with --allow-code, or after your yes in the window");
    const std::lock_guard guard(mutex_);
    if (servedChannel_ >= 0 && file == servedFile_) {
        source.served = servedChannel_;
        if (!served_)
            sessions_[""] = served_ = std::make_shared<Session>(std::move(source));
        return served_;
    }
    std::erase_if(sessions_, [](const auto& entry) { return entry.second.expired(); });
    std::weak_ptr<Session>& known = sessions_[file.string() + version + source.interpreter];
    const std::shared_ptr<Session> running = known.lock();
    known = loading_ = running ? running : std::make_shared<Session>(std::move(source));
    return loading_;
}

std::shared_ptr<Session> CodeHost::sessionFor(const std::filesystem::path& path, const std::string& version,
                                              const Task& task) {
    std::shared_ptr<Session> session = findOrMake(realFile(path), version);
    const auto release = [&] {
        const std::lock_guard guard(mutex_);
        loading_ = loading_ == session ? nullptr : loading_;
    };
    task.report("Starting Python");
    try {
        session->describe(task);
    } catch (const InputError&) {
        release();
        throw;
    }
    release();
    return session;
}

void CodeHost::interrupt() {
    const std::lock_guard guard(mutex_);
    for (const auto& [key, known] : sessions_)
        if (const auto session = known.lock())
            session->interrupt();
    loading_.reset();
}

void CodeHost::close() {
    const std::lock_guard guard(mutex_);
    for (const auto& [key, known] : sessions_)
        if (const auto session = known.lock())
            session->close();
}

} // namespace stepscope::python
