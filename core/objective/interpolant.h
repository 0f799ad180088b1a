#pragma once

#include "core/objective/objective.h"

namespace stepscope {

/// Points with the gradients and values that a function should have there.
struct Triples {
    std::size_t dimension = 1;
    Vector points; ///< Point after point.
    Vector gradients;
    Vector values;
    double smoothness = 1;
    double strongConvexity = 0;
};

/// A function that is L-smooth and m-strongly convex whatever the triples are, and passes through them if any
/// such function does (Taylor, Hendrickx and Glineur 2017). With the term m‖x‖²/2 taken off and scaled to
/// smoothness 1, it is the least of ½‖x − Σ w_i z_i‖² + Σ w_i (f_i − ‖g_i‖²/2) over weights that add up to 1,
/// where z_i = x_i − g_i.
class Interpolant final : public Objective {
public:
    /// The lists must fit each other, and m must be below L.
    explicit Interpolant(Triples triples);

    [[nodiscard]] std::size_t dimension() const override { return triples_.dimension; }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override;
    [[nodiscard]] LinearMap hessianAt(std::span<const double> x, const Task& task) const override;
    [[nodiscard]] Traits traits() const override;
    /// The first point.
    [[nodiscard]] Vector defaultStart() const override;
    [[nodiscard]] double smoothness(std::span<const double> start, const Task& task) const override;
    [[nodiscard]] double leastCurvature(std::span<const double> start, const Task& task) const override;
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override;

private:
    class Face;

    [[nodiscard]] std::span<const double> entry(const Vector& list, std::size_t index) const {
        return std::span(list).subspan(index * dimension(), dimension());
    }
    [[nodiscard]] double spread() const { return triples_.smoothness - triples_.strongConvexity; }

    Triples triples_;
    Vector corners_; ///< The z_i.
    Vector heights_; ///< f_i − ‖g_i‖²/2.
};

} // namespace stepscope
