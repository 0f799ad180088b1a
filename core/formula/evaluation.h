#pragma once

#include "core/formula/formula.h"

struct qd_real;

namespace stepscope {

/// The formula's value, for T = double or Wide. `variables` are in slot order.
template <class T>
T evaluate(const Formula& formula, std::span<const T> variables);

/// The value of every node, valid until the thread next evaluates a formula with this T.
template <class T>
const std::vector<T>& nodeValues(const Formula& formula, std::span<const T> variables);

/// One operation with one or two operands.
double applyOperation(Operation operation, double left, double right);
qd_real applyOperation(Operation operation, const qd_real& left, const qd_real& right);

/// The value, and the exact gradient by one reverse sweep. With T = Dual, the gradient's slopes are
/// the Hessian applied to the variables' slopes.
template <class T>
T differentiate(const Formula& formula, std::span<const T> variables, std::span<T> gradient);

/// Whether the formula is written as a polynomial of degree at most two.
bool isQuadratic(const Formula& formula);

} // namespace stepscope
