// Evaluates and differentiates a formula. Values are computed from the leaves to the root. The gradient comes
// from one sweep back, which finds the derivative of the root with respect to each node, called its weight.
// This is reverse-mode automatic differentiation, so one sweep serves all the variables.
#include "core/formula/evaluation.h"

#include "core/base/wide.h"
#include "core/formula/dual.h"

#include <algorithm>
#include <numbers>

namespace stepscope {
namespace {

/// A few thousand roundings of a 62-digit number.
constexpr double wideRounding = 1e-58;

template <class T>
T pi() {
    if constexpr (std::is_same_v<T, Wide>)
        return Wide::_pi;
    else
        return T(std::numbers::pi);
}

/// Whether min or max gives its right operand. NaN on either side wins, so that it is noticed.
template <class T>
bool picksRight(Operation operation, const T& left, const T& right) {
    return std::isnan(math::value(right)) || (operation == Operation::Min ? right < left : left < right);
}

/// The sign of left − right. Wide numbers stand for exact ones, so 3·(1/3) must equal 1.
template <class T>
double signOfDifference(const T& left, const T& right) {
    if constexpr (std::is_same_v<T, Wide>)
        if (std::abs(math::value(left - right)) < wideRounding * std::abs(math::value(left)))
            return 0;
    if (left < right)
        return -1;
    return right < left ? 1 : 0;
}

template <class T>
T wholePart(const T& x) {
    const T below = math::floor(x);
    if constexpr (std::is_same_v<T, Wide>)
        if (x != below && signOfDifference<T>(x, below + 1.0) == 0)
            return below + 1.0;
    return below;
}

/// The remainder has the sign of the divisor, as in Python.
template <class T>
T modulo(const T& left, const T& right) {
    const T multiple = right * wholePart<T>(left / right);
    if constexpr (std::is_same_v<T, Wide>)
        if (signOfDifference(left, multiple) == 0 && multiple.isfinite())
            return T(0.0);
    return left - multiple;
}

template <class T>
double compare(Operation operation, const T& left, const T& right) {
    if (std::isnan(math::value(left)) || std::isnan(math::value(right)))
        return notANumber;
    const double sign = signOfDifference(left, right);
    const std::array outcomes{(sign < 0), (sign <= 0), (sign > 0), (sign >= 0), (sign == 0), (sign != 0)};
    return outcomes[static_cast<std::size_t>(operation) - static_cast<std::size_t>(Operation::Less)] ? 1 : 0;
}

template <class T>
T apply(Operation operation, const T& left, const T& right) {
    switch (operation) {
    case Operation::Add:
        return left + right;
    case Operation::Subtract:
        return left - right;
    case Operation::Multiply:
        return left * right;
    case Operation::Divide:
        return left / right;
    case Operation::Power:
        return math::pow(left, right);
    case Operation::Min:
    case Operation::Max:
        return picksRight(operation, left, right) ? right : left;
    case Operation::Negate:
        return -left;
    case Operation::Sqrt:
        return math::sqrt(left);
    case Operation::Exp:
        return math::exp(left);
    case Operation::Log:
        return math::log(left);
    case Operation::Sin:
        return math::sin(left);
    case Operation::Cos:
        return math::cos(left);
    case Operation::Tanh:
        return math::tanh(left);
    case Operation::Abs:
        return math::value(left) < 0 ? -left : left;
    case Operation::Floor:
        return wholePart(left);
    case Operation::Mod:
        return modulo(left, right);
    case Operation::Pi:
        return pi<T>();
    default:
        return T(compare(operation, left, right));
    }
}

template <class T>
T valueOfNode(const FormulaNode& node, const std::vector<T>& values, std::span<const T> variables) {
    if (node.operation == Operation::Variable)
        return variables[node.left];
    if (node.operation == Operation::If) {
        const double condition = math::value(values[node.condition]);
        return std::isnan(condition) ? T(condition) : values[condition != 0 ? node.left : node.right];
    }
    if constexpr (std::is_same_v<T, Wide>)
        return node.operation == Operation::Number
                   ? Wide(node.number, node.remainder[0], node.remainder[1], node.remainder[2])
                   : applyOperation(node.operation, values[node.left], values[node.right]);
    else
        return node.operation == Operation::Number
                   ? T(node.number)
                   : apply(node.operation, values[node.left], values[node.right]);
}

template <class T>
T slopeInLeft(Operation operation, const T& left, const T& right, const T& result) {
    const T one(1.0);
    switch (operation) {
    case Operation::Multiply:
        return right;
    case Operation::Divide:
        return one / right;
    case Operation::Power:
        return math::value(right) == 0 ? right / (math::value(left) == 0 ? one : left)
                                       : right * math::pow(left, right - one);
    case Operation::Min:
    case Operation::Max:
        return T(picksRight(operation, left, right) ? 0.0 : 1.0);
    case Operation::Negate:
        return -one;
    case Operation::Sqrt:
        return T(0.5) / result;
    case Operation::Exp:
        return result;
    case Operation::Log:
        return one / left;
    case Operation::Sin:
        return math::cos(left);
    case Operation::Cos:
        return -math::sin(left);
    case Operation::Tanh:
        return one - result * result;
    case Operation::Abs:
        return T(math::value(left) < 0 ? -1.0 : 1.0);
    case Operation::Floor:
        return T(0.0);
    default:
        return one;
    }
}

template <class T>
T slopeInRight(Operation operation, const T& left, const T& right, const T& result) {
    switch (operation) {
    case Operation::Subtract:
        return T(-1.0);
    case Operation::Multiply:
        return left;
    case Operation::Divide:
        return -result / right;
    case Operation::Power:
        return math::value(result) == 0 ? result : result * math::log(left);
    case Operation::Min:
    case Operation::Max:
        return T(picksRight(operation, left, right) ? 1.0 : 0.0);
    case Operation::Mod:
        return -wholePart<T>(left / right);
    default:
        return T(1.0);
    }
}

bool isZero(double x) {
    return x == 0;
}
bool isZero(Dual x) {
    return x.value == 0 && x.slope == 0;
}

} // namespace

double applyOperation(Operation operation, double left, double right) {
    return apply<double>(operation, left, right);
}

Wide applyOperation(Operation operation, const Wide& left, const Wide& right) {
    const Wide result = apply(operation, left, right);
    // Wide arithmetic turns x/inf into NaN, where 1/2^n should quietly become zero.
    return result.isfinite() ? result : Wide(apply(operation, math::value(left), math::value(right)));
}

template <class T>
const std::vector<T>& nodeValues(const Formula& formula, std::span<const T> variables) {
    thread_local std::vector<T> values;
    const auto& nodes = formula.nodes();
    values.resize(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
        values[i] = valueOfNode(nodes[i], values, variables);
    return values;
}

template <class T>
T evaluate(const Formula& formula, std::span<const T> variables) {
    return nodeValues(formula, variables).back();
}

template <class T>
T differentiate(const Formula& formula, std::span<const T> variables, std::span<T> gradient) {
    const std::vector<T>& values = nodeValues(formula, variables);
    thread_local std::vector<T> weights;
    weights.assign(values.size(), T(0.0));
    weights.back() = T(1.0);
    std::ranges::fill(gradient, T(0.0));
    const auto& nodes = formula.nodes();
    for (std::size_t i = nodes.size(); i-- > 0;) {
        const auto& [operation, left, right, number, constant, condition, remainder] = nodes[i];
        const T weight = weights[i];
        if (constant || isZero(weight) || isComparison(operation))
            continue;
        if (operation == Operation::If) {
            const std::size_t chosen = math::value(values[condition]) != 0 ? left : right;
            weights[chosen] = weights[chosen] + weight;
            continue;
        }
        if (operation == Operation::Variable) {
            gradient[left] = gradient[left] + weight;
            continue;
        }
        if (!nodes[left].constant)
            weights[left] =
                weights[left] + weight * slopeInLeft(operation, values[left], values[right], values[i]);
        if (operandCount(operation) == 2 && !nodes[right].constant)
            weights[right] =
                weights[right] + weight * slopeInRight(operation, values[left], values[right], values[i]);
    }
    return values.back();
}

bool isQuadratic(const Formula& formula) {
    const Vector origin(formula.names().size());
    const Vector& values = nodeValues<double>(formula, origin);
    const auto& nodes = formula.nodes();
    Vector degrees(nodes.size());
    const auto degreeOf = [&](const FormulaNode& node) -> double {
        if (node.constant)
            return 0;
        if (node.operation == Operation::Variable)
            return 1;
        const double left = degrees[node.left];
        const double right = degrees[node.right];
        const double exponent = values[node.right];
        switch (node.operation) {
        case Operation::Add:
        case Operation::Subtract:
        case Operation::Negate:
            return std::max(left, right);
        case Operation::Multiply:
            return left + right;
        case Operation::Divide:
            return right == 0 ? left : infinity;
        case Operation::Power:
            return right == 0 && (exponent == 1 || exponent == 2) ? left * exponent : infinity;
        default:
            return infinity;
        }
    };
    for (std::size_t i = 0; i < nodes.size(); ++i)
        degrees[i] = degreeOf(nodes[i]);
    return degrees.back() <= 2;
}

template const Vector& nodeValues(const Formula&, std::span<const double>);
template const std::vector<Wide>& nodeValues(const Formula&, std::span<const Wide>);
template double evaluate(const Formula&, std::span<const double>);
template Wide evaluate(const Formula&, std::span<const Wide>);
template double differentiate(const Formula&, std::span<const double>, std::span<double>);
template Dual differentiate(const Formula&, std::span<const Dual>, std::span<Dual>);

} // namespace stepscope
