#pragma once

#include "core/base/lazy.h"
#include "core/objective/catalogue.h"
#include "core/objective/term.h"

namespace stepscope {

/// F = f + r. Values, gradients and curvatures are those of f alone, and the solver adds what r does. The
/// minimum is that of F.
class Composite final : public Objective {
public:
    Composite(ObjectivePointer smooth, TermPointer term, Vector start, std::optional<double> givenSmoothness,
              bool followsPath)
        : smooth_(std::move(smooth)), term_(std::move(term)), start_(std::move(start)),
          givenSmoothness_(givenSmoothness), followsPath_(followsPath) {}

    [[nodiscard]] const Objective& smooth() const { return *smooth_; }
    [[nodiscard]] const ProximalTerm& term() const { return *term_; }
    /// The L of the gradient mapping: the problem's, or 1 if that is 0 or not finite.
    [[nodiscard]] double mappingScale(const Task& task) const;

    [[nodiscard]] std::size_t dimension() const override { return smooth_->dimension(); }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        return smooth_->evaluate(x, gradient);
    }
    void evaluateAll(std::span<Evaluation> points, const Task& task) const override {
        smooth_->evaluateAll(points, task);
    }
    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& task) const override {
        return smooth_->hessianAt(x, task);
    }
    [[nodiscard]] Traits traits() const override { return smooth_->traits(); }
    [[nodiscard]] Vector defaultStart() const override { return start_; }
    [[nodiscard]] double smoothness(std::span<const double> start, const Task& task) const override;
    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override {
        return smooth_->leastCurvature(start, task);
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override;
    [[nodiscard]] std::optional<Vector> knownEigenvalues(std::span<const double> x) const override {
        return smooth_->knownEigenvalues(x);
    }
    [[nodiscard]] bool smoothnessIsBound(const Task& task) const override {
        return smooth_->smoothnessIsBound(task);
    }
    [[nodiscard]] bool leastCurvatureIsBound(const Task& task) const override {
        return smooth_->leastCurvatureIsBound(task);
    }

private:
    ObjectivePointer smooth_;
    TermPointer term_;
    Vector start_;
    std::optional<double> givenSmoothness_;
    bool followsPath_; ///< Whether L comes from `smoothnessAlongPath`.
    Lazy<double> smoothness_;
};

/// Null for an objective without a term.
const Composite* compositeOf(const Objective& objective);
const ProximalTerm* termOf(const Objective& objective);

/// The gradient mapping L·(x − prox(x − g/L, 1/L)). It is exactly g where the prox moves nothing.
void gradientMapping(const ProximalTerm& term, const Evaluation& at, double smoothness,
                     std::span<double> mapping, std::span<double> scratch);

/// The map restricted to some coordinates, as a map of their number. It refers to both arguments.
LinearMap restricted(const LinearMap& map, const std::vector<std::size_t>& coordinates,
                     std::size_t dimension);
std::vector<std::size_t> freeCoordinates(const ProximalTerm& term, std::span<const double> x);

} // namespace stepscope
