#pragma once

#include "core/base/memory.h"
#include "core/method/iteration.h"
#include "core/method/method.h"

namespace stepscope {

/// The state of one run of a multistep method. A "row" is the set of coefficients α and β of one
/// iteration (see method/row.h). The caller evaluates each point, so that runs can share that work.
class Stepper {
public:
    /// Refers to `method`.
    Stepper(const Method& method, Restart restart, std::span<const double> start);

    /// Call this before the first `advance`. A method with k steps needs k − 1 points in `history`.
    void setHistory(const History& history);

    /// The newest point, and where its gradient goes.
    [[nodiscard]] Evaluation newest() {
        return {point(history_[steps_ - 1]), gradient(history_[steps_ - 1])};
    }
    /// The point before the last `advance`.
    [[nodiscard]] std::span<const double> previousPoint() { return point(previous_); }
    /// Takes the newest point's value, once its gradient is in place. Returns whether it restarted.
    bool accept(double value);
    /// The same, but `gradient` decides a gradient restart.
    bool accept(double value, std::span<const double> gradient);
    void advance();
    /// In the proximal form (see `ProximalForm`). `scratch` is as long as a point.
    void advance(const Prox& prox, std::span<double> scratch);

    /// For an implicit row, which `calculus` solves.
    void advance(Calculus& calculus);

    /// The index of the row that the next `advance` uses.
    [[nodiscard]] std::size_t n() const { return n_; }
    [[nodiscard]] double time() const { return time_; }

private:
    std::span<double> point(std::size_t slot) { return {&storage_[2 * slot * stride_], dimension_}; }
    std::span<double> gradient(std::size_t slot) { return {&storage_[(2 * slot + 1) * stride_], dimension_}; }

    const Method* method_;
    RestartTest restart_;
    std::size_t steps_;
    std::size_t dimension_;
    std::size_t stride_;
    std::size_t slots_;
    Buffer<double> storage_;
    /// The slots of x[n] … x[n+k−1]. After a start or restart they are all the same one.
    std::array<std::size_t, mostSteps> history_{};
    std::size_t previous_ = 0;
    std::size_t n_ = 0;
    double time_ = 0;
    double newestWeight_ = 0;   ///< The weight of −∇f(newest point) in the last `advance`.
    double implicitWeight_ = 0; ///< That of −∇f(new point).
};

/// A run of any method, to which it refers. Throws an input error if the method needs the setup's `calculus`,
/// and there is none.
std::unique_ptr<Iteration> startIteration(const Method& method, const IterationSetup& setup);

} // namespace stepscope
