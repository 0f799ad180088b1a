#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

struct qd_real;

namespace stepscope {

using Wide = qd_real;

inline constexpr std::size_t mostSteps = 8;

/// The coefficients of step n:  x[n+k] + Σ_{j<k} α_j x[n+j] = h Σ_{j≤k} β_j g(x[n+j]),  with g = −∇f.
template <class T>
struct RowOf {
    std::size_t steps = 1;
    std::array<T, mostSteps> alpha{};
    std::array<T, mostSteps + 1> beta{};
    T step{}; ///< h/a. Nothing in a row depends on the scale a.

    /// γ_j/a = β_j h/a.
    [[nodiscard]] T gamma(std::size_t j) const { return step * beta[j]; }
};

using Row = RowOf<double>;

/// −Σ α_j, the share of a constant that the row keeps. Within rounding of 1 it is 1, since momentum would
/// pile that error up.
inline double constantShare(const Row& row) {
    double total = 0;
    double size = 0;
    for (std::size_t j = 0; j < row.steps; ++j) {
        total -= row.alpha[j];
        size += std::abs(row.alpha[j]);
    }
    return std::abs(total - 1) <= 8 * std::numeric_limits<double>::epsilon() * size ? 1 : total;
}

/// What coefficients may depend on.
template <class T>
struct StepInputs {
    T n{};
    std::array<T, mostSteps> ratios{}; ///< w, w1, w2, …: newest first.
    T growth{};                        ///< w − 1, free of the cancellation that subtracting would bring.

    [[nodiscard]] const T& w() const { return ratios[0]; }
    [[nodiscard]] T e() const { return growth / w(); }
};

} // namespace stepscope
