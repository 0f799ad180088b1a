#include "core/python/session.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace stepscope::python {
namespace {

#include <python_bridge.inc>

static_assert(std::string_view(bridgeCode).size() < 32000, "Windows has no longer environment variable");

using Clock = std::chrono::steady_clock;

/// How often a waiting caller looks whether it is still wanted.
constexpr std::chrono::milliseconds glance(10);
/// A call that is younger than this will most likely end by itself, and Python can then be kept.
constexpr std::chrono::milliseconds longCall(100);

template <class Number, std::size_t count>
std::array<Number, count> numbersAtFront(std::string_view bytes) {
    std::array<Number, count> numbers{};
    bytes.copy(reinterpret_cast<char*>(numbers.data()), sizeof numbers);
    return numbers;
}

InputError faultOfFile(const std::string& cause) {
    return InputError("file", cause).inSection(Section::Objective);
}

Description descriptionIn(std::string_view reply) {
    const auto head = numbersAtFront<double, 5>(reply);
    const auto given = [](double value) { return std::isnan(value) ? std::nullopt : std::optional(value); };
    reply.remove_prefix(std::min(sizeof head, reply.size()));
    if (!(head[0] >= 1 && head[0] * sizeof(double) <= static_cast<double>(reply.size())))
        throw faultOfFile("Python gave an answer that cannot be read");
    Description found{Vector(static_cast<std::size_t>(head[0])), given(head[1]), given(head[2]),
                      given(head[3]), head[4] != 0};
    std::memcpy(found.start.data(), reply.data(), found.start.size() * sizeof(double));
    reply.remove_prefix(found.start.size() * sizeof(double));
    for (std::size_t end = reply.find('\n'); end != std::string_view::npos; end = reply.find('\n')) {
        (found.summary.empty() ? found.summary : found.notices.emplace_back()) = reply.substr(0, end);
        reply.remove_prefix(end + 1);
    }
    return found;
}

} // namespace

/// One caller's sole use of the session.
class Session::Turn {
public:
    Turn(Session& session, const Task& task)
        : session_(session), task_(task), interruptions_(session.interruptions_),
          lock_(session.turns_, std::try_to_lock) {
        // The thread sanitizer cannot follow a wait that goes by the steady clock.
        for (throwIfUnwanted(); !lock_.owns_lock(); throwIfUnwanted())
            static_cast<void>(lock_.try_lock_until(std::chrono::system_clock::now() + glance));
    }

    void throwIfUnwanted() const {
        if (task_.cancelled() || session_.closed_ || session_.interruptions_ != interruptions_)
            throw Cancelled();
    }

private:
    Session& session_;
    const Task& task_;
    std::size_t interruptions_;
    std::unique_lock<std::timed_mutex> lock_;
};

void Session::start() {
    std::unique_ptr<platform::HelperProcess> started;
    const Texts interpreters =
        source_.interpreter.empty() ? platform::pythonCommands() : Texts{source_.interpreter};
    std::string cause;
    for (std::size_t i = 0; i < interpreters.size() && !started; ++i) {
        try {
            // The folder that this program was started in must not supply Python's modules.
            started =
                source_.served
                    ? std::make_unique<platform::HelperProcess>(*source_.served)
                    : std::make_unique<platform::HelperProcess>(
                          Texts{interpreters[i], "-u", "-c",
                                "import sys; sys.path[:] = filter(None, sys.path); import os; "
                                "exec(compile(os.environ.pop('STEPSCOPE_BRIDGE'), 'stepscope', 'exec'))"},
                          std::string("STEPSCOPE_BRIDGE=").append(bridgeCode));
        } catch (const std::system_error& error) {
            cause = error.code().message();
        }
    }
    if (!started)
        throw faultOfFile("Python cannot be started as " + inQuotes(interpreters.front()) + ": " + cause +
                          ". Name an interpreter in STEPSCOPE_PYTHON, or in the window's Run menu");
    const std::lock_guard guard(processMutex_);
    process_ = std::move(started);
}

void Session::reportEnd() {
    const std::string ending = process_->ending();
    killed_ = true;
    process_->kill();
    throw faultOfFile(source_.served
                          ? "the Python session that had this function has ended"
                          : "Python " + ending + " while it ran " + source_.file.filename().string());
}

void Session::post(Request request, std::size_t count, const std::string& text) {
    const std::array<std::uint64_t, 4> head{static_cast<std::uint64_t>(request), count, memory_.size(),
                                            text.size()};
    unsent_.assign(reinterpret_cast<const char*>(head.data()), sizeof head).append(text);
    awaited_ = request;
    busySince_ = Clock::now();
}

std::optional<InputError> Session::collect(const Turn& turn) {
    using Head = std::array<std::uint64_t, 2>;
    if (!awaited_)
        return std::nullopt;
    while (received_.size() < sizeof(Head) ||
           received_.size() - sizeof(Head) < numbersAtFront<std::uint64_t, 2>(received_)[1]) {
        const std::ptrdiff_t sent = unsent_.empty() ? 0 : process_->send(unsent_, glance);
        unsent_.erase(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(sent, 0)));
        const bool open = sent >= 0 && (!unsent_.empty() || process_->receive(received_, glance));
        turn.throwIfUnwanted();
        if (!open)
            reportEnd();
    }
    busySince_ = Clock::time_point::max();
    const Request request = *std::exchange(awaited_, std::nullopt);
    const std::string reply = std::exchange(received_, {});
    const std::string_view text = std::string_view(reply).substr(sizeof(Head));
    if (numbersAtFront<std::uint64_t, 2>(reply)[0] != 0)
        return faultOfFile(std::string(text));
    if (request != Request::Load)
        return std::nullopt;
    Description found = descriptionIn(text);
    if (description_ && description_->start.size() != found.start.size())
        return faultOfFile("x0 has another size than when the file was first run");
    // After a restart, a random x0 must stay the one that the runs have.
    description_ = description_.value_or(std::move(found));
    return std::nullopt;
}

void Session::makeReady(const Turn& turn) {
    if (killed_.exchange(false)) {
        const std::lock_guard guard(processMutex_);
        process_.reset();
        awaited_.reset();
        received_.clear();
        hessianPoint_.reset();
    }
    if (!process_) {
        start();
        post(Request::Load, 0, memory_.name() + '\0' + source_.file.string() + '\0' + source_.code);
    }
    // A fault in a call that nobody waits for any more concerns nobody. One in the loading concerns everyone.
    const bool loading = awaited_ == Request::Load;
    if (const auto fault = collect(turn); fault && loading) {
        killed_ = true;
        throw InputError(*fault);
    }
}

void Session::ask(Request request, std::size_t count, const Turn& turn) {
    post(request, count, {});
    if (const auto fault = collect(turn))
        throw InputError(*fault);
}

Description Session::describe(const Task& task) {
    const Turn turn(*this, task);
    if (!description_)
        makeReady(turn);
    return description_.value();
}

void Session::evaluate(std::span<Evaluation> points, const Task& task) {
    const Turn turn(*this, task);
    makeReady(turn);
    const std::size_t size = description_.value().start.size();
    const std::span<double> shared = memory_.atLeast(points.size() * (size + 1));
    for (std::size_t i = 0; i < points.size(); ++i)
        std::ranges::copy(points[i].point, &shared[i * (size + 1)]);
    ask(Request::Evaluate, points.size(), turn);
    for (std::size_t i = 0; i < points.size(); ++i) {
        std::copy_n(&shared[i * (size + 1)], size, points[i].gradient.begin());
        points[i].value = shared[(i * (size + 1)) + size];
    }
}

void Session::multiplyHessian(const std::shared_ptr<const Vector>& point, std::span<const double> in,
                              std::span<double> out, const Task& task) {
    const Turn turn(*this, task);
    makeReady(turn);
    const std::span<double> shared = memory_.atLeast(2 * (in.size() + 1));
    const bool moved = std::exchange(hessianPoint_, nullptr) != point;
    std::ranges::copy(in, shared.begin());
    if (moved)
        std::ranges::copy(*point, &shared[in.size() + 1]);
    ask(Request::Hessian, moved ? 2 : 1, turn);
    hessianPoint_ = point;
    std::copy_n(shared.begin(), out.size(), out.begin());
}

void Session::interrupt() {
    ++interruptions_;
    const std::lock_guard guard(processMutex_);
    if (process_ && !source_.served && busySince_.load() < Clock::now() - longCall) {
        process_->kill();
        killed_ = true;
        busySince_ = Clock::time_point::max();
    }
}

void Session::close() {
    closed_ = true;
    const std::lock_guard guard(processMutex_);
    if (process_)
        process_->kill();
}

} // namespace stepscope::python
