#include "core/theorem/exact_weights.h"

#include <utility>

namespace stepscope::theorem {
namespace {

/// Up to this exponent, a power is written out as a product.
constexpr long mostExactFactors = 32;

template <class T>
T required(const std::optional<T>& value) {
    return value ? *value : throw NotExact();
}

Rational asComputed(double value) {
    return std::isfinite(value) ? rationalOf(value) : throw NotExact();
}

ExactValue exactFloor(const ExactValue& value) {
    const auto [slope, offset] = required(value.asLine());
    return isWhole(slope) ? ExactValue::line(slope, floorOf(offset)) : throw NotExact();
}

ExactValue exactRemainder(const ExactValue& value, const ExactValue& divisor) {
    return value - (divisor * exactFloor(value / divisor));
}

/// 1 or 0, if the comparison of `difference` with 0 comes out the same for every k.
ExactValue exactComparison(Operation comparison, const ExactValue& difference) {
    const ExactValue opposite = 0 - difference;
    const std::array possible{!difference.isNeverNegative(),
                              !difference.isPositive() && !opposite.isPositive(),
                              !opposite.isNeverNegative()};
    std::optional<double> outcome;
    for (std::size_t sign = 0; sign < possible.size(); ++sign) {
        const double result = applyOperation(comparison, static_cast<double>(sign), 1.0);
        if (possible[sign] && std::exchange(outcome, result).value_or(result) != result)
            throw NotExact();
    }
    return required(outcome) != 0 ? 1 : 0;
}

ExactValue exactlyRaised(const ExactValue& base, const ExactValue& exponent) {
    const auto [slope, offset] = required(exponent.asLine());
    if (const auto number = base.constant();
        number == 1 || (number == -1 && isWhole(slope / 2) && isWhole(offset)))
        return isWhole(offset / 2) ? 1 : base;
    if (slope == 0 && isWhole(offset) && abs(offset) <= mostExactFactors)
        return exactPower(base, offset.get_num().get_si());
    return asComputed(
        std::pow(nearestDouble(required(base.constant())), nearestDouble(required(exponent.constant()))));
}

} // namespace

ExactValue ExactWeights::applied(Operation operation, const ExactValue& left, const ExactValue& right) const {
    if (isComparison(operation))
        return exactComparison(operation, left - right);
    if (theta_ == Theta::Exact && (operation == Operation::Sqrt ||
                                   (operation == Operation::Power && right.constant() == Rational(1, 2))))
        return left.squareRoot();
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
        return 0 - left;
    case Operation::Power:
        return exactlyRaised(left, right);
    case Operation::Floor:
        return exactFloor(left);
    case Operation::Mod:
        return exactRemainder(left, right);
    case Operation::Abs:
        return largerOf(left, 0 - left);
    case Operation::Max:
        return largerOf(left, right);
    case Operation::Min:
        return 0 - largerOf(0 - left, 0 - right);
    default:
        return asComputed(operationOnWeights(operation, nearestDouble(required(left.constant())), 0.0));
    }
}

ExactValue ExactWeights::valueOf(const Weight::Node& node) {
    const auto wholeIndex = [&] { return exactFloor(of(node.operands[0]) + rationalOf(indexRounding)); };
    switch (node.kind) {
    case Weight::Kind::Number:
        return asComputed(*node.value);
    case Weight::Kind::Index:
        return index_;
    case Weight::Kind::Carried:
        throw NotExact();
    case Weight::Kind::Theta:
        return theta_ == Theta::Exact ? ExactValue::theta(wholeIndex())
                                      : asComputed(thetaAt(required(wholeIndex().constant()).get_d()));
    case Weight::Kind::Lookup: {
        const Rational size = rationalCount(node.list->size());
        return asComputed(
            node.list->at(required(exactRemainder(wholeIndex(), size).constant()).get_num().get_ui()));
    }
    case Weight::Kind::Apply:
        break;
    }
    if (node.operation == Operation::If)
        return of(
            node.operands[exactComparison(Operation::Equal, of(node.operands[2])).isPlainZero() ? 0 : 1]);
    // Arithmetic on constants is exact, so that (1 − b) + b is 1.
    const bool arithmetic = (node.operation >= Operation::Add && node.operation <= Operation::Divide) ||
                            node.operation == Operation::Negate;
    if (node.value && !arithmetic && !(node.operation == Operation::Power && node.operands[1].is(2)))
        return asComputed(*node.value);
    return applied(node.operation, of(node.operands.front()), of(node.operands.back()));
}

ExactValue ExactWeights::of(const Weight& weight) {
    const Weight::Node& node = weight.node();
    if (const auto found = known_.find(&node); found != known_.end())
        return found->second;
    return known_[&node] = valueOf(node);
}

PassOf<ExactValue> ExactWeights::of(const PassOf<Weight>& pass) {
    return pass.converted([this](const Weight& weight) { return of(weight); });
}

PassOf<Rational> ExactWeights::constantsOf(const PassOf<Weight>& pass) {
    return pass.converted([this](const Weight& weight) { return required(of(weight).constant()); });
}

Rationals ExactWeights::constantsOf(const std::vector<Weight>& weights) {
    return constantsOf(PassOf<Weight>{.next = {weights}}).next.front();
}

double weightInPass(const Weight& weight, double n) {
    std::map<const Weight::Node*, double> known;
    const std::function<double(const Weight&)> at = [&](const Weight& part) {
        const Weight::Node& node = part.node();
        if (node.value || node.kind == Weight::Kind::Index)
            return node.value.value_or(n);
        if (const auto found = known.find(&node); found != known.end())
            return found->second;
        const double first = at(node.operands.at(0));
        if (node.kind != Weight::Kind::Apply)
            return known[&node] = node.list ? entryAt(*node.list, first) : thetaAt(first);
        return known[&node] = node.operation == Operation::If
                                  ? chosen(at(node.operands[2]), first, at(node.operands[1]))
                                  : operationOnWeights(node.operation, first, at(node.operands.back()));
    };
    return at(weight);
}

} // namespace stepscope::theorem
