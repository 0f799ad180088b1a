#pragma once

#include "core/base/wide.h"
#include "core/method/capabilities.h"

// From the passes of a linear rule to the coefficients α and β (the "rows") of a multistep method, for
// T = double or Wide. For example, eliminating v from v⁺ = qv − a∇f(x) and x⁺ = x + v⁺ gives
// x⁺ = (1 + q)x − qx⁻ − a∇f(x).
namespace stepscope::rules {

/// Consecutive passes, laid out as in `StateSpace`. The row in question leads from the last but one to the
/// last.
template <class T>
struct PassWindow {
    std::size_t size = 0;
    std::span<const T> passes;
    /// Set if the first is pass 0: the multiples of the start point that the vectors begin as.
    std::span<const T> first;
    double tolerance = 0; ///< What counts as 0, as a share of its terms.
};

/// The row with the fewest steps, up to `most`, with β = γ/a and a step of 1. It need hold only for vectors
/// that the passes of the window can have led to.
template <class T>
std::optional<RowOf<T>> shortestRow(const PassWindow<T>& window, std::size_t most);

/// The row of so many steps that holds whatever the vectors are.
template <class T>
std::optional<RowOf<T>> generalRow(const PassWindow<T>& window, std::size_t steps);

/// The row with these α, if there is one.
std::optional<Row> rowWith(const PassWindow<double>& window, const Row& alphas);

/// The same row with more steps, of which the oldest have no weight.
template <class T>
RowOf<T> widened(const RowOf<T>& row, std::size_t steps) {
    RowOf<T> result{.steps = steps, .step = row.step};
    result.beta[steps] = row.beta[row.steps];
    for (std::size_t j = 0; j < row.steps; ++j) {
        result.alpha[steps - row.steps + j] = row.alpha[j];
        result.beta[steps - row.steps + j] = row.beta[j];
    }
    return result;
}

} // namespace stepscope::rules
