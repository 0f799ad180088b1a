#pragma once

#include "core/base/numbers.h"
#include "core/numerics/evaluation.h"

// Solves M x = b for a symmetric matrix that is known only by its products.
namespace stepscope {

/// Above this many unknowns, the matrix is never formed.
inline constexpr std::size_t largestFormedMatrix = 100;

enum class Definiteness {
    Solved,
    Unfinished,  ///< The products ran out. x is the best so far.
    NotPositive, ///< A direction d with dᵀMd ≤ 0 came up. x is the last iterate before it, or else b.
};

/// Conjugate gradients from x = 0, until the residual is at most `share` of ‖b‖.
Definiteness solvePositive(const LinearMap& matrix, std::span<const double> b, std::span<double> x,
                           double share);

/// For a matrix that may be indefinite. If it is singular, x is one of the solutions. Returns false if
/// none was found.
bool solveSymmetric(const LinearMap& matrix, std::span<const double> b, std::span<double> x);

} // namespace stepscope
