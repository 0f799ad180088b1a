#pragma once

#include "core/base/numbers.h"
#include "core/base/task.h"

#include <optional>

// A proof of convergence is a list z of weights for which some numbers are positive and some matrices are
// positive definite. These are called the conditions, and they are linear in z. This file finds the z that
// meets them with the most room to spare. That room is the margin t:
//
//     maximise t   subject to   each number ≥ t,   each matrix ⪰ tI,   the mean of all diagonal entries = 1.
//
// There is a proof exactly when t > 0. The last constraint is needed because doubling z would double t. It
// counts each number as a diagonal entry. For example, if the conditions are the three numbers z₁, z₂ and
// z₁ − z₂, then the best z is (1.5, 0.75), with t = 0.75.
namespace stepscope::proof {

/// The values of the conditions at one z: the numbers, and then each whole matrix, row after row.
using Conditions = Vector;

struct ConditionShape {
    std::size_t numbers = 0;
    std::vector<std::size_t> orders; ///< Of the matrices.
};

struct Margin {
    bool positive = false; ///< Whether `point` meets the conditions, in floating point.
    /// The margin t, in the units that the search used.
    double width = notANumber;
    Vector point;
    /// The derivative of the width: if the conditions at `point` change by a small Δ, then the width changes
    /// by about sensitivity · Δ.
    Conditions sensitivity;
};

/// Solves a series of similar problems. After each success it rescales the conditions, so that at the point
/// just found each number is 1 and each matrix is I. These scales are called the units. Without them, a proof
/// for an ill-conditioned method has a margin below the solver's accuracy.
class MarginSearch {
public:
    explicit MarginSearch(ConditionShape shape);

    /// The conditions at z are Σ z_j·columns[j].
    Margin widest(const std::vector<Conditions>& columns, const Task& task);
    /// The same, but if the margin is too near 0 to tell its sign, it tries again in better units.
    Margin widestWithRetries(const std::vector<Conditions>& columns, const Task& task);
    /// An estimate of the least z₁ for which some z with z₀ = 1 meets the conditions.
    double leastSecondWeight(const std::vector<Conditions>& columns, const Task& task);
    /// Lets the solver go on for longer without progress, which it needs where the margin is near 0.
    void bePatient() { patient_ = true; }
    /// Takes the conditions at a point that meets them, or nearly so, as the units.
    void takeUnitsFrom(const Conditions& values);

private:
    /// The adjoint of the change of units takes a sensitivity back to the caller's units.
    void changeUnits(double* values, bool adjoint) const;
    /// Changes the units so that `values`, with `shift` added to each diagonal entry, become 1 and I.
    /// `values` are given in the present units. Nothing changes unless the shifted values are all positive.
    void adoptUnits(const Conditions& values, double shift);

    ConditionShape shape_;
    bool patient_ = false;
    Vector numberUnits_;
    std::vector<Vector> matrixUnits_; ///< The U for which U·M·Uᵀ is measured, by columns.
    Conditions lastValues_;           ///< At the last point, in the present units.
};

} // namespace stepscope::proof
