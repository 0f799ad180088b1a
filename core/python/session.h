#pragma once

#include "core/base/input_error.h"
#include "core/base/numbers.h"
#include "core/base/task.h"
#include "core/base/text.h"
#include "core/numerics/evaluation.h"
#include "core/platform/helper_process.h"

#include <filesystem>
#include <memory>
#include <optional>

// Talks to the Python process in which a user's objective lives. app/python/stepscope/_bridge.py is the other
// side, and describes the messages. Vectors go through shared memory.
namespace stepscope::python {

/// What the user's code has said about itself.
struct Description {
    Vector start;
    std::optional<double> smoothness;
    std::optional<double> convexity;
    std::optional<double> minimum;
    bool hasHessian = false;
    std::string summary;
    Texts notices;
};

/// Threads may share it, and take turns. A fault in the user's code throws an input error. A caller whose
/// task is cancelled stops waiting, but Python goes on, so that a slider's move does not start it again.
class Session {
public:
    struct Source {
        std::filesystem::path file;
        std::string code;          ///< As it was when the session began. A restart runs this again.
        std::string interpreter;   ///< Empty for the one on the PATH.
        std::optional<int> served; ///< The channel to a notebook that has the function, instead of all that.
    };

    explicit Session(Source source) : source_(std::move(source)) {}

    /// Starts Python, unless it runs already.
    Description describe(const Task& task);
    /// In one round trip.
    void evaluate(std::span<Evaluation> points, const Task& task);
    /// `point` is shared so that Python can keep what it has worked out there for the next product.
    void multiplyHessian(const std::shared_ptr<const Vector>& point, std::span<const double> in,
                         std::span<double> out, const Task& task);

    /// Ends every wait with `Cancelled`, and kills a call that has taken a while. It never blocks. The next
    /// call starts Python again if need be.
    void interrupt();
    /// Ends every wait and every later call with `Cancelled`, and kills Python.
    void close();

private:
    enum class Request : std::uint8_t { Load, Evaluate, Hessian };
    class Turn;

    void start();
    void post(Request request, std::size_t count, const std::string& text);
    /// Waits for the reply to the last request, if that has not come yet. Returns its error, if it has one.
    std::optional<InputError> collect(const Turn& turn);
    void ask(Request request, std::size_t count, const Turn& turn);
    void makeReady(const Turn& turn);
    [[noreturn]] void reportEnd();

    Source source_;
    std::timed_mutex turns_;
    platform::SharedMemory memory_;
    std::string unsent_;
    std::string received_;
    std::optional<Request> awaited_;
    std::optional<Description> description_;
    std::shared_ptr<const Vector> hessianPoint_;

    std::mutex processMutex_; ///< For `interrupt`, which takes no turn.
    std::unique_ptr<platform::HelperProcess> process_;
    std::atomic<std::size_t> interruptions_ = 0;
    std::atomic<bool> killed_ = false;
    std::atomic<bool> closed_ = false;
    std::atomic<std::chrono::steady_clock::time_point> busySince_{
        std::chrono::steady_clock::time_point::max()};
};

} // namespace stepscope::python
