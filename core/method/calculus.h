#pragma once

#include "core/base/task.h"
#include "core/numerics/evaluation.h"

#include <string>

namespace stepscope {

/// What a method may ask about f besides the one gradient of each iteration. A line search needs values,
/// Newton's method needs the Hessian, and an implicit step needs a solve. The answers come at once, and are
/// exact.
class Calculus {
public:
    /// Replaces z with the x for which x = z − t∇f(x).
    using ImplicitStep = std::function<void(std::span<double> z, double t)>;
    using Hessian = std::function<LinearMap(std::span<const double> x)>;

    /// Refers to `task`.
    Calculus(std::function<void(Evaluation&)> evaluate, Hessian hessian, const Task& task)
        : evaluate_(std::move(evaluate)), hessian_(std::move(hessian)), task_(&task) {}
    /// For a linear method on a function whose implicit step has a formula. Nothing else may be asked.
    explicit Calculus(ImplicitStep formula) : formula_(std::move(formula)), task_(&Task::unwatched()) {}

    /// f(x). It is infinite where f has no value, so that a search backs away from there.
    double value(std::span<const double> x);
    void evaluate(Evaluation& at);
    /// The map refers to this object.
    LinearMap hessianAt(std::span<const double> x);
    /// Sets `out` to ∇²f(x)⁻¹v, or to NaN if there is no such vector.
    void solveHessian(std::span<const double> x, std::span<const double> v, std::span<double> out);
    /// The t ≥ 0 at which f(x + td) has a minimum that is no higher than f(x). Where there is none, this
    /// fails.
    double lineMinimum(std::span<const double> x, std::span<const double> d);
    /// Replaces z with the x for which x = z − t∇f(x), to rounding level. If none is found, this fails.
    void implicitStep(std::span<double> z, double t);
    /// The same to within `tolerance`, from the guess in x. Returns false instead of failing.
    bool approachImplicitStep(std::span<const double> z, double t, std::span<double> x, double tolerance);

    /// Ends the run. The cause is the end of a sentence, and only the first one is kept.
    void fail(const std::string& cause);
    /// Empty while the run can go on.
    [[nodiscard]] const std::string& failure() const { return failure_; }
    /// How many values, gradients and Hessian products have been asked for.
    [[nodiscard]] std::size_t evaluations() const { return evaluations_; }
    /// How many of those were values alone.
    [[nodiscard]] std::size_t values() const { return values_; }
    [[nodiscard]] const Task& task() const { return *task_; }

private:
    std::function<void(Evaluation&)> evaluate_;
    Hessian hessian_;
    ImplicitStep formula_;
    const Task* task_;
    std::vector<double> unusedGradient_;
    double largestPoint_ = 0; ///< Of all implicit steps so far. It tells how large rounding errors may be.
    std::size_t evaluations_ = 0;
    std::size_t values_ = 0;
    std::string failure_;
};

} // namespace stepscope
