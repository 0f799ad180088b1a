#pragma once

#include "core/base/numbers.h"
#include "core/base/task.h"
#include "core/base/text.h"
#include "core/numerics/evaluation.h"

#include <optional>

namespace stepscope {

struct Minimum {
    double value = 0;
    Vector point; ///< Empty if only the value is known.
    bool estimated = false;
};

struct MinimumSearch {
    std::optional<Minimum> found;
    std::string whyNot; ///< "f has no minimum" is said only with evidence.
};

/// A smooth function to minimise. Only `dimension` and `evaluate` must be written; the rest has
/// numerical defaults. It must be safe to call from several threads at once.
class Objective {
public:
    struct Traits {
        bool convex = false; ///< By construction. Otherwise it is tested.
        bool quadratic = false;
        bool localSmoothness = false; ///< L holds only near the start.
        bool sharesPasses = false;    ///< Points evaluated together cost less than apart.
        double work = 0; ///< Multiplications in one evaluation, roughly; 0 for a few times the dimension.
        /// For values along a line, the fixed ones before the first and after the last.
        std::optional<std::pair<double, double>> profileEnds;
        std::string description;
        Texts notices;
        bool nonNegative = false; ///< Whether f ≥ 0 everywhere, by construction.
        // L and f*, if the user has given them with the function. The experiment's own keys come first.
        std::optional<double> smoothness{};
        std::optional<double> minimum{};
    };

    Objective() = default;
    Objective(const Objective&) = delete;
    Objective& operator=(const Objective&) = delete;
    virtual ~Objective() = default;

    [[nodiscard]] virtual std::size_t dimension() const = 0;
    /// Returns f(x) and writes ∇f(x).
    virtual double evaluate(std::span<const double> x, std::span<double> gradient) const = 0;
    /// Several points at once. An objective with data overrides this to read the data only once.
    virtual void evaluateAll(std::span<Evaluation> points, const Task& task) const;
    /// Hessian-vector products at x. The map may refer to this objective and to `task`.
    [[nodiscard]] virtual LinearMap hessianAt(std::span<const double> x, const Task& task) const;

    [[nodiscard]] virtual Traits traits() const { return {}; }
    [[nodiscard]] virtual Vector defaultStart() const;
    /// L. By default the largest |eigenvalue| of the Hessian at the start.
    [[nodiscard]] virtual double smoothness(std::span<const double> start, const Task& task) const;
    /// The least eigenvalue of the Hessian anywhere, or a lower bound. By default 0 if convex, else the least
    /// at the start.
    [[nodiscard]] virtual double leastCurvature(std::span<const double> start, const Task& task) const;
    /// Taken to hold only if the objective is convex.
    [[nodiscard]] virtual std::optional<Minimum> exactMinimum() const { return std::nullopt; }
    /// The Hessian's eigenvalues, where structure gives them cheaply. Those at rounding level may be left
    /// out.
    [[nodiscard]] virtual std::optional<Vector> knownEigenvalues(std::span<const double> /*x*/) const {
        return std::nullopt;
    }
    /// For an objective without an `exactMinimum`. By default, Newton's method from the start.
    [[nodiscard]] virtual MinimumSearch searchMinimum(std::span<const double> start, const Task& task) const;
    // Whether `smoothness` and `leastCurvature` had to settle for a bound on an eigenvalue.
    [[nodiscard]] virtual bool smoothnessIsBound(const Task& /*task*/) const { return false; }
    [[nodiscard]] virtual bool leastCurvatureIsBound(const Task& /*task*/) const { return false; }
};

/// `hessianAt`, throwing Cancelled from each product once the task is.
LinearMap stoppableHessian(const Objective& objective, std::span<const double> x, const Task& task);

/// The Hessian's eigenvalues at a point, in rising order.
struct Spectrum {
    Vector values;
    bool estimated = false; ///< Lanczos estimates rather than all of them.
};

Spectrum spectrumAt(const Objective& objective, std::span<const double> x, const Task& task);

} // namespace stepscope
