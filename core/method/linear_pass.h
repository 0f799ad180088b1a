#pragma once

#include "core/method/method.h"
#include "core/method/state_space.h"
#include "core/method/weight.h"

// A linear method's weights as formulas in n, for arguments that must hold for every n.
namespace stepscope {

/// One pass of a linear rule, on the rule's own vectors. Here n counts passes.
struct LinearPass {
    std::size_t size = 0;              ///< How many vectors the rule hands on.
    std::optional<std::size_t> output; ///< The one that is measured, instead of the point of the gradient.
    /// One stage for each gradient of the pass, each laid out as a pass of `StateSpace` is.
    std::vector<Weight> stages;
    /// Set for an implicit rule: the t of its prox_f(z, t), in units of a. The pass is then that of the
    /// explicit rule in the points z (see `Solves::AsGradients`), and pass n takes the gradient of iteration
    /// n + 1.
    std::optional<Weight> implicitStep{};

    [[nodiscard]] std::size_t stride() const { return (size + 2) * size; }
    [[nodiscard]] std::size_t stageCount() const { return stages.size() / stride(); }
};

/// Turns a row for the points z = x + t∇f(x) into the row for the points x. `stepAt(j)` is the t of point j
/// in units of a, where point k is the new one. The β are γ/a.
template <class T, class Steps>
RowOf<T> rowOfSolutions(RowOf<T> row, const Steps& stepAt) {
    for (std::size_t j = 0; j < row.steps; ++j)
        row.beta[j] = row.beta[j] + row.alpha[j] * stepAt(j);
    row.beta[row.steps] = stepAt(row.steps);
    return row;
}

/// The step with index n, in units of a. Nothing if no formula or list gives it.
std::optional<Weight> stepFormula(const Schedule& schedule, const Weight& n);

/// Row n of a method that is defined by its rows. Nothing if its steps or coefficients have no formulas.
std::optional<RowOf<Weight>> rowFormulas(const Method& method);

} // namespace stepscope
