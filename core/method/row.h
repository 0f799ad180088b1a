#pragma once

#include <array>
#include <cstddef>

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
