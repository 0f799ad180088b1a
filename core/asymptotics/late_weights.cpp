// Translates the formula of a weight into a `LateValue`, one operation at a time. Sums, products and
// quotients carry over as they are. A choice, such as min or a comparison, is decided by the sign that its
// expansion has for large n. Functions such as √ and exp become symbols, each with a rule for its expansion.
//
// floor, mod, sin and cos use the fact that n is a multiple of the period. With the period 2, for example,
// floor((n + 1)/2) is exactly n/2, and cos(πn) is 1.
#include "core/asymptotics/late_weights.h"

#include "core/formula/evaluation.h"
#include "core/method/theta.h"

#include <cmath>
#include <numbers>

namespace stepscope::asymptotics {
namespace {

using Symbol = LateValue::Symbol;

/// Up to this exponent, a power is written out as a product, and so stays a rational function.
constexpr long mostFactors = 32;

/// slope·n + offset.
struct Line {
    Rational slope;
    Rational offset;

    [[nodiscard]] LateValue value() const { return (LateValue::index() * slope) + offset; }
};

/// The terms in n and 1 of its expansion.
Line lineNear(const LateValue& value) {
    return {value.expansion().factorOf({1, 1}), value.expansion().factorOf({})};
}

std::optional<Line> exactLine(const LateValue& value) {
    const Line line = lineNear(value);
    return (value - line.value()).isZero() ? std::optional(line) : std::nullopt;
}

LateValue functionOf(Operation operation, std::vector<LateValue> arguments,
                     std::function<Expansion()> expand) {
    return {{Symbol::Kind::Other, static_cast<long>(operation), std::move(arguments)}, std::move(expand)};
}

/// baseⁿ.
LateValue geometric(const Rational& base) {
    if (base == 1)
        return base;
    return functionOf(Operation::Power, {base, LateValue::index()},
                      [base] { return Expansion(1, {base, 0}); });
}

/// For sin, cos and tanh, which lie between −1 and 1 and have no slope above 1.
LateValue boundedFunction(Operation operation, const LateValue& argument) {
    return functionOf(operation, {argument}, [=] {
        const Expansion& inner = argument.expansion();
        if (const auto limit = inner.limit()) {
            const Expansion value(finiteRational(applyOperation(operation, nearestDouble(*limit), 0.0)));
            const auto distance = (inner - Expansion(*limit)).size();
            return distance ? value + Expansion::boundedBy(*distance) : value;
        }
        if (operation == Operation::Tanh && !inner.terms().empty())
            return Expansion(inner.sign()) + rapidFall();
        return Expansion::boundedBy({});
    });
}

bool holds(Operation comparison, int sign) {
    return applyOperation(comparison, static_cast<double>(sign), 0.0) != 0;
}

/// FISTA's sequence θ at this index. It grows as θ_n = n/2 + O(log n).
LateValue lateTheta(const LateValue& index) {
    const auto line = exactLine(index);
    if (!line || line->slope < 0 || (line->slope == 0 && line->offset < 0))
        throw Unsettled("the index of θ does not rise steadily with n");
    if (line->slope == 0)
        return finiteRational(theta(line->offset.get_d()));
    const auto expand = [slope = line->slope] { return Expansion(slope / 2, {1, 1}) + logarithmicGrowth(); };
    if (line->slope == 1 && line->offset.get_num().fits_slong_p())
        return {{Symbol::Kind::Theta, line->offset.get_num().get_si()}, expand};
    return functionOf(Operation::Variable, {index}, expand);
}

} // namespace

LateValue LateWeights::wholePart(const LateValue& value) const {
    if (const Rational* const number = value.constant())
        return Rational(floorOf(*number));
    const auto [slope, offset] = lineNear(value);
    const Expansion rest = (value - Line{slope, offset}.value()).expansion();
    // If slope·n is always whole and `rest` tends to 0, the floor is a line. Otherwise it is only known to
    // differ from the value by O(1).
    if (!isWhole(slope * period_) || !rest.isBelow({}))
        return functionOf(Operation::Floor, {value},
                          [value] { return value.expansion() + Expansion::boundedBy({}); });
    return Line{slope, floorOf(offset) - (isWhole(offset) && rest.sign() < 0 ? 1 : 0)}.value();
}

LateValue LateWeights::raised(const LateValue& base, const LateValue& exponent) const {
    const auto line = exactLine(exponent);
    const Rational* const number = base.constant();
    if (line && number != nullptr) {
        // A negative base gives a real number only with a whole exponent, and a fixed sign only with an even
        // one.
        if (line->slope != 0 && *number <= 0 && !(*number < 0 && isWhole(line->slope * period_ / 2)))
            throw Unsettled("a weight is a power of a number that is not positive");
        const Rational step = line->slope == 0 ? Rational(1) : powerOf(abs(*number), line->slope);
        if (step == 1 && line->slope != 0 && abs(*number) != 1)
            throw Unsettled("a weight grows or fades too slowly to be followed");
        return geometric(step) * powerOf(*number, line->offset);
    }
    if (!line || line->slope != 0)
        return functionOf(Operation::Power, {base, exponent},
                          [=] { return exponential(exponent.expansion() * logarithm(base.expansion())); });
    const Rational fixed = line->offset;
    if (fixed == Rational(1, 2))
        return {{Symbol::Kind::SquareRoot, 0, {base}}, [=] { return power(base.expansion(), fixed); }};
    if (!isWhole(fixed) || abs(fixed) > mostFactors)
        return functionOf(Operation::Power, {base, fixed}, [=] { return power(base.expansion(), fixed); });
    LateValue product(1);
    for (Rational count = 0; count < abs(fixed); ++count)
        product = product * base;
    return fixed < 0 ? LateValue(1) / product : product;
}

LateValue LateWeights::wave(Operation operation, const LateValue& angle) const {
    const Rational pi = rationalOf(std::numbers::pi);
    const auto line = exactLine(angle);
    if (!line || !isWhole(line->slope * period_ / (2 * pi)))
        return boundedFunction(operation, angle);
    // Whole turns are taken off first, so that equal angles give equal numbers, and sin(π) is 0.
    Rational turns = line->offset / (2 * pi);
    turns -= floorOf(turns);
    const double value = applyOperation(operation, nearestDouble(turns * 2 * pi), 0.0);
    return finiteRational(isWhole(4 * turns) ? std::round(value) : value);
}

LateValue LateWeights::applied(Operation operation, const LateValue& left, const LateValue& right) const {
    const auto order = [&] { return (left - right).expansion().sign(); };
    switch (operation) {
    case Operation::Add:
        return left + right;
    case Operation::Subtract:
        return left - right;
    case Operation::Multiply:
        return left * right;
    case Operation::Divide:
        return left / right;
    case Operation::Negate:
        return -left;
    case Operation::Power:
        return raised(left, right);
    case Operation::Sqrt:
        return raised(left, Rational(1, 2));
    case Operation::Exp:
        return functionOf(operation, {left}, [left] { return exponential(left.expansion()); });
    case Operation::Log:
        return functionOf(operation, {left}, [left] { return logarithm(left.expansion()); });
    case Operation::Sin:
    case Operation::Cos:
        return wave(operation, left);
    case Operation::Tanh:
        return boundedFunction(operation, left);
    case Operation::Floor:
        return wholePart(left);
    case Operation::Mod:
        return left - (right * wholePart(left / right));
    case Operation::Abs:
        if (left.expansion().terms().empty() && !left.isZero())
            return functionOf(operation, {left}, [left] { return left.expansion(); });
        return left * Rational(left.expansion().sign());
    case Operation::Min:
        return order() < 0 ? left : right;
    case Operation::Max:
        return order() > 0 ? left : right;
    default:
        return Rational(holds(operation, order()) ? 1 : 0);
    }
}

LateValue LateWeights::valueOf(const Weight::Node& node, long shift) {
    const auto operand = [&](std::size_t place) { return at(node.operands[place], shift); };
    switch (node.kind) {
    case Weight::Kind::Number:
        return finiteRational(*node.value);
    case Weight::Kind::Index:
        return LateValue::index() + Rational(shift);
    case Weight::Kind::Carried:
        throw Unsettled("a number follows from its own earlier values");
    case Weight::Kind::Theta:
        return lateTheta(wholePart(operand(0) + rationalOf(indexRounding)));
    case Weight::Kind::Lookup: {
        const Rational size = rationalCount(node.list->size());
        const auto place =
            exactLine(applied(Operation::Mod, wholePart(operand(0) + rationalOf(indexRounding)), size));
        if (!place)
            throw Unsettled("the entries of a list are not taken in a regular order");
        return finiteRational((*node.list)[place->offset.get_num().get_ui()]);
    }
    case Weight::Kind::Apply:
        break;
    }
    if (node.operation == Operation::If)
        return operand(operand(2).expansion().sign() != 0 ? 0 : 1);
    // Arithmetic on constants is exact. Any other function of them has the value that a run computes.
    if (node.value && (node.operation < Operation::Add || node.operation > Operation::Power) &&
        node.operation != Operation::Negate)
        return finiteRational(*node.value);
    return applied(node.operation, operand(0), operand(node.operands.size() - 1));
}

LateValue LateWeights::at(const Weight& weight, long shift) {
    const Weight::Node& node = weight.node();
    const std::pair key(&node, node.value ? 0 : shift);
    if (const auto found = known_.find(key); found != known_.end())
        return found->second;
    return known_[key] = valueOf(node, shift);
}

} // namespace stepscope::asymptotics
