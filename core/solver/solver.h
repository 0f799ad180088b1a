#pragma once

#include "core/objective/objective.h"
#include "core/solver/stepper.h"
#include <cstdint>

// Runs methods on an objective. A `Runner` is one method with the callbacks that watch it. Several runners
// advance together, because on a large data set most of the time goes into reading the data, and one reading
// can serve the points of all of them.
namespace stepscope {

/// `Undefined` means that the method could not work out its next point, as with 0/0 or a solve that fails.
enum class Ending { Finished, Converged, Cancelled, Diverged, Undefined };

/// Whether the run has no result that could be compared with others.
constexpr bool hasFailed(std::optional<Ending> ending) {
    return ending == Ending::Diverged || ending == Ending::Undefined;
}

/// A run has diverged once f has risen by this, times |f₀| if that is above 1.
inline constexpr double divergentRise = 1e12;

std::string endingText(Ending ending);

/// What makes a run's gradients noisy.
struct Sampling {
    double noise = 0;      ///< σ. Each gradient gets a normal error with E‖ε‖² = σ².
    std::size_t batch = 0; ///< The rows in each gradient, or 0 for all.
    std::size_t repeats = 1;
    std::uint64_t seed = 1;

    [[nodiscard]] bool noisy() const { return noise > 0 || batch > 0; }
    bool operator==(const Sampling&) const = default;
};

struct SolverOptions {
    std::size_t iterations = 1000;
    double tolerance = 0; ///< Stop once ‖∇f‖ is at most this, if it is above 0.
    Sampling sampling{};  ///< The solver makes one draw, and leaves `repeats` to its caller.

    bool operator==(const SolverOptions&) const = default;
    /// Equal for equal options, so that it can key a cache.
    [[nodiscard]] std::string fingerprint() const;
};

/// One iteration. The spans are valid only while the observer runs.
struct Sample {
    std::size_t iteration = 0;
    std::size_t n = 0; ///< The method's index n: iterations since the last restart.
    double time = 0;
    double seconds = 0; ///< On the wall clock since the start, without pauses.
    double value = 0;
    double gradientNorm = 0;
    std::span<const double> point;
    std::span<const double> gradient; ///< Under a term, the value is F and this is the gradient mapping.
    std::size_t count = 0;            ///< What the term counts at the point, such as its non-zeros.
    /// So far, and besides the gradient of each iteration: the values, gradients and Hessian products of
    /// searches and solves.
    std::size_t otherEvaluations = 0;
    std::optional<double> watched{}; ///< See `Purpose::watched`.
    std::size_t values = 0;          ///< Those of `otherEvaluations` that were of f alone.

    [[nodiscard]] bool restarted() const { return n == 0 && iteration > 0; }
};

/// Sees every finite iteration from 0, with the true f. With a batch, it sees only some, and the last.
/// Returns whether to go on.
using Observer = std::function<bool(const Sample&)>;

struct Summary {
    Ending ending = Ending::Cancelled;
    /// The last finite iteration, with its value and point.
    std::size_t iterations = 0;
    double value = notANumber;
    Vector point;
};

struct Runner {
    const Method* method = nullptr;
    Restart restart = Restart::None;
    Observer observer;
    std::function<void(const Summary&)> ended; ///< Called at once, while the other runners go on.
    std::size_t draw = 0; ///< Which of the seed's sequences of errors and batches it gets.
};

/// Advances all runners in step, evaluating their points together. Each gets exactly the numbers that it
/// would get alone. Throws an input error if f is not finite at the start, or a method cannot be run on this
/// objective.
std::vector<Summary> solveTogether(const Objective& objective, std::span<const double> start,
                                   std::span<const Runner> runners, const SolverOptions& options,
                                   const Task& task = Task::unwatched());

/// Gets the place of a runner that is about to end as undefined, and the cause as the end of a sentence.
using CauseObserver = std::function<void(std::size_t runner, const std::string& cause)>;
std::vector<Summary> solveTogether(const Objective& objective, std::span<const double> start,
                                   std::span<const Runner> runners, const SolverOptions& options,
                                   const CauseObserver& explain, const Task& task);

Summary solve(const Objective& objective, std::span<const double> start, const Runner& runner,
              const SolverOptions& options, const Task& task = Task::unwatched());

} // namespace stepscope
