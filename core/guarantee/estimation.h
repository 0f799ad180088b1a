#pragma once

#include "core/guarantee/witness.h"
#include "core/sdp/semidefinite_solver.h"

namespace stepscope {

/// How large the worst function's data is expected to be. The solver starts from there, and must climb slowly
/// if that is far too small.
struct Sizes {
    Vector slopes;  ///< Of ‖u_i‖.
    Vector heights; ///< Of h_i.
    double value = 0;
};

/// The largest that any quadratic of the class gives.
Sizes sizesOnQuadratics(const Method& method, const Question& question);
/// `pointsAt` gives x_0 … x_N on λx²/2, from 1.
Sizes sizesOnQuadratics(const std::function<Vector(double lambda)>& pointsAt, const Question& question);

/// The semidefinite program of one question, while it is being solved.
///
/// With z_i = x_i − u_i and the heights φ_i = h_i − ‖u_i‖²/2, the inequality for the points i and j reads
/// φ_i − φ_j − ⟨u_j, z_i − z_j⟩ ≥ 0: one row of the Gram matrix times one vector. Those with the minimiser as
/// j are φ_i ≥ 0. It starts with these, the minimiser as i and the neighbours, and takes in others as they
/// are violated.
class Estimation {
public:
    /// `points` are those of `symbolicRun`.
    Estimation(std::vector<Vector> points, const Question& question, Sizes sizes);

    /// Takes in the inequalities that are violated at the point of `other`, which is this or a copy that has
    /// gone on. That upsets the point, so it must not be too near a solution. False if there is none, or no
    /// room for more.
    bool takeInViolated(const Estimation& other);
    /// False once there is no way forward.
    bool step(const Task& task);

    // For the gap on convex functions, while the method changes.
    void moveTo(std::vector<Vector> points);
    /// The smooth value of `sdp::Solver::centre`, at which the bounds are `share` of the expected value
    /// apart.
    std::optional<double> centre(double share, int mostSteps, const Task& task);
    /// Its derivatives by the points, one after the other.
    [[nodiscard]] Vector slopes() const;

    /// In units of the expected value.
    [[nodiscard]] const sdp::Standing& standing() const { return standing_; }
    /// The most by which an inequality that is left out fails, as a share of its terms.
    [[nodiscard]] double violation() const { return violation_; }
    /// Whether every inequality holds with room to spare, so that a run on the function keeps to its points.
    [[nodiscard]] bool inside() const { return inside_; }
    [[nodiscard]] std::vector<ProofWeight> weights() const;
    [[nodiscard]] GramData data() const;

private:
    struct Pair {
        std::size_t i;
        std::size_t j;
        double unit = 1; ///< What its constraint is divided by.
    };

    void setCorners(std::vector<Vector> points);
    [[nodiscard]] std::vector<Vector> programVectors() const;
    sdp::Program programOf(std::vector<Vector> points);
    sdp::Constraint takeIn(std::size_t i, std::size_t j);
    void survey();

    Question question_;
    std::size_t star_;
    Sizes sizes_;
    std::vector<Vector> corners_; ///< The z_i, in the basis divided by its sizes.
    std::vector<Pair> pairs_;
    std::vector<bool> taken_;
    sdp::Solver solver_;
    sdp::Standing standing_;
    double violation_ = infinity;
    bool inside_ = false;
    Vector slacks_; ///< Of the inequalities that are left out, by i and then j.
    std::vector<std::pair<Pair, double>> violated_; ///< Each with the size of its terms.
};

} // namespace stepscope
