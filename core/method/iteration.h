#pragma once

#include "core/numerics/evaluation.h"

#include <optional>
#include <string>
#include <vector>

namespace stepscope {

class Calculus;

/// The adaptive restarts. A restart after a fixed number of iterations is part of the method.
enum class Restart { None, Function, Gradient };

/// Decides when a run starts again from its newest point. The adaptive tests are those of O'Donoghue and
/// Candès (2015): f has risen, or the last move went uphill.
class RestartTest {
public:
    /// `period` is that of a fixed restart, or 0.
    RestartTest(Restart kind, std::size_t period) : kind_(kind), period_(period) {}

    /// Call it once in each iteration. `n` counts the iterations since the last restart, and `previous` is
    /// the point of the call before.
    bool isDue(std::size_t n, double value, std::span<const double> gradient, std::span<const double> point,
               std::span<const double> previous);

private:
    Restart kind_;
    std::size_t period_;
    double value_ = 0;
};

/// The points before the start, oldest first, one after the other, and the gradients there.
struct History {
    std::vector<double> points;
    std::vector<double> gradients;
};

/// One run's answer to "where next?". The caller evaluates the points, so that runs can share that work. Each
/// round is `pending`, `accept` and `advance`, and counts as one iteration.
class Iteration {
public:
    Iteration() = default;
    Iteration(const Iteration&) = delete;
    Iteration& operator=(const Iteration&) = delete;
    virtual ~Iteration() = default;

    /// The point whose gradient is wanted, and where that goes.
    [[nodiscard]] virtual Evaluation pending() = 0;
    /// A point to evaluate and record instead of what `accept` gives. The method does not see the result.
    [[nodiscard]] virtual std::optional<Evaluation> output() { return std::nullopt; }
    /// Whether a restart is decided at `output` and goes on from there. The method then sees its gradient.
    [[nodiscard]] virtual bool restartsAtOutput() const { return false; }
    /// Call this before `accept`, to give the value and gradient that decide a restart. Under a term, they
    /// are F and the gradient mapping.
    virtual void judgeBy(const Evaluation& /*measured*/) {}
    /// Takes the pending point's value, once its gradient is in place. Returns what to record.
    virtual Evaluation accept(const Evaluation& evaluated) = 0;
    virtual void advance() = 0;

    /// The point that was recorded before the last `advance`.
    [[nodiscard]] virtual std::span<const double> previousPoint() = 0;
    /// Iterations since the start or the last restart.
    [[nodiscard]] virtual std::size_t n() const = 0;
    [[nodiscard]] virtual double time() const = 0;
    /// The β for which the pending point is output + β·(output − the output before), if there is one. It is 0
    /// if the two are one point. Where that gives the gradient more cheaply, the caller need not find f
    /// there.
    [[nodiscard]] virtual std::optional<double> extrapolation() const { return std::nullopt; }
    /// If an operation such as 0/0 has left the pending point or the output without a value, this says which,
    /// as the end of a sentence.
    [[nodiscard]] virtual std::string whyUndefined() const { return {}; }
    /// The number that `Purpose::watched` names, as the last whole pass has left it.
    [[nodiscard]] virtual std::optional<double> watched() const { return std::nullopt; }
};

/// Replaces v with prox(v, t).
using Prox = std::function<void(std::span<double> v, double t)>;

struct IterationSetup {
    std::span<const double> start;
    Restart restart = Restart::None;
    bool quadratic = false;
    /// Whether to run the method as analyses take it: without a history, and with its scale multiplying the
    /// gradients. Otherwise the scale is a rule's a.
    bool asAnalysed = false;
    /// Set under a term. Unless the method calls it itself, it runs in its proximal form: see `ProximalForm`.
    Prox prox;
    /// Needed by a method that is implicit, searches with values of f, or uses the Hessian. `solve` sets it.
    Calculus* calculus = nullptr;
};

/// How a linear method handles a term r. Each gradient g_n counts as g_n + s_{n+1}, where s_{n+1} is a
/// subgradient of r at the next point. If z is that point without s_{n+1}, and t > 0 is the weight of −g_n in
/// it, then x_{n+1} = prox(z, t) and s_{n+1} = (z − x_{n+1})/t.
class ProximalForm {
public:
    /// Replaces z with x_{n+1}. `scratch` is as long as z, and must be left alone while this object is used.
    ProximalForm(const Prox& prox, std::span<double> z, double t, std::span<double> scratch);

    /// Adds s_{n+1} to a vector in which g_n has this weight.
    void addSubgradient(std::span<double> vector, double weight) const;

private:
    const double* z_;
    const double* next_;
    double step_;
};

} // namespace stepscope
