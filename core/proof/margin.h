#pragma once

#include "core/base/numbers.h"
#include "core/base/task.h"

#include <optional>

// Each proof is a point z at which some numbers are positive and some matrices are positive definite. All of
// them are linear in z. This finds the z with the widest margin t:
//
//     maximise t   subject to   each number ≥ t,   each matrix ⪰ tI,   the mean of all diagonal entries = 1.
//
// There is a proof exactly when t > 0. This is the dual side of a program of sdp/program.h.
namespace stepscope::proof {

/// The values of the conditions at one z: the numbers, and then each whole matrix, row after row.
using Conditions = Vector;

struct ConditionShape {
    std::size_t numbers = 0;
    std::vector<std::size_t> orders; ///< Of the matrices.
};

struct Margin {
    bool positive = false; ///< Whether `point` meets the conditions, in floating point.
    double width = notANumber;
    Vector point;
    /// How the width answers to a change of the conditions at `point`: by its dot product with this.
    Conditions sensitivity;
};

/// Measures each margin in the units of the last good point. Without that, a proof for an ill-conditioned
/// method has a margin below the solver's accuracy.
class MarginSearch {
public:
    explicit MarginSearch(ConditionShape shape);

    /// `columns` holds the conditions for each unit vector z.
    Margin widest(const std::vector<Conditions>& columns, const Task& task);
    /// The same, but if the margin is too near 0 to tell its sign, it tries again in better units.
    Margin widestWithRetries(const std::vector<Conditions>& columns, const Task& task);

private:
    /// Takes `values` as the new unit. They are in the present units, and `shift` makes them positive.
    void adoptUnits(const Conditions& values, double shift);

    ConditionShape shape_;
    Vector numberUnits_;
    std::vector<Vector> matrixUnits_; ///< The U for which U·M·Uᵀ is measured, by columns.
    Conditions lastValues_;           ///< At the last point, in the present units.
};

} // namespace stepscope::proof
