#include "core/theorem/exact_value.h"

#include <algorithm>

namespace stepscope::theorem {
namespace {

constexpr std::size_t movingTheta = ThetaPolynomial::moving;

std::string formulaOfPolynomial(const ThetaPolynomial& polynomial, long first) {
    std::string text;
    const ThetaPolynomial inIndex = polynomial.shifted(0, -first);
    for (const auto& [powers, coefficient] : std::vector(inIndex.terms().rbegin(), inIndex.terms().rend())) {
        std::string product = abs(coefficient) == 1 ? "" : Rational(abs(coefficient)).get_str();
        for (std::size_t index = 0; index < powers.size(); ++index) {
            const long shift = static_cast<long>(index) - static_cast<long>(movingTheta) - first;
            const std::string place = index < movingTheta ? std::to_string(index)
                                      : shift == 0
                                          ? "n"
                                          : (shift > 0 ? "n + " : "n - ") + std::to_string(std::abs(shift));
            for (int count = 0; count < powers[index]; ++count)
                product += (product.empty() ? "" : "*") + (index == 0 ? "n" : "theta(" + place + ")");
        }
        text += coefficient < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
        text += product.empty() ? "1" : product;
    }
    return text.empty() ? "0" : text;
}

} // namespace

ExactValue ExactValue::line(const Rational& slope, const Rational& offset) {
    return ExactValue((slope * ThetaPolynomial::variable(0)) + ThetaPolynomial(offset));
}

ExactValue ExactValue::theta(const ExactValue& index) {
    const auto found = index.asLine();
    if (!found || (found->first != 0 && found->first != 1) || !isWhole(found->second) || found->second < 0 ||
        found->second >= rationalCount(movingTheta))
        throw NotExact();
    const std::size_t place = found->second.get_num().get_ui() + (found->first == 1 ? movingTheta : 0);
    return place == 0 ? ExactValue(1) : ExactValue(ThetaPolynomial::variable(place));
}

ThetaPolynomial ExactValue::topOver(const Factors& common) const {
    ThetaPolynomial top = top_;
    for (const auto& [factor, exponent] : common)
        for (int have = bottom_.contains(factor) ? bottom_.at(factor) : 0; have < exponent; ++have)
            top = top * factor;
    return top;
}

ExactValue operator+(const ExactValue& first, const ExactValue& second) {
    if (first.isPlainZero() || second.isPlainZero())
        return first.isPlainZero() ? second : first;
    ExactValue sum = first;
    for (const auto& [factor, exponent] : second.bottom_)
        sum.bottom_[factor] = std::max(sum.bottom_[factor], exponent);
    sum.top_ = first.topOver(sum.bottom_) + second.topOver(sum.bottom_);
    return sum.isPlainZero() ? ExactValue() : sum;
}

ExactValue operator*(const ExactValue& first, const ExactValue& second) {
    if (first.isPlainZero() || second.isPlainZero())
        return {};
    ExactValue product = first;
    product.top_ = first.top_ * second.top_;
    for (const auto& [factor, exponent] : second.bottom_)
        product.bottom_[factor] += exponent;
    return product;
}

ExactValue operator/(const ExactValue& first, const ExactValue& second) {
    const int sign = second.isPositive() ? 1 : -1;
    if (sign < 0 && !(0 - second).isPositive())
        throw NotExact();
    const Rational size = sign * abs(second.top_.terms().rbegin()->second);
    ExactValue inverse(ExactValue(Rational(1 / size)).topOver(second.bottom_));
    if (const ThetaPolynomial factor = Rational(1 / size) * second.top_; factor != ThetaPolynomial(1))
        inverse.bottom_[factor] = 1;
    return first * inverse;
}

ExactValue operator-(const ExactValue& first, const ExactValue& second) {
    return first + (-1 * second);
}

int ExactValue::positivity() const {
    const int plain = top_.positivity();
    return plain > 0 ? plain : std::max(plain, top_.reduced().positivity());
}

std::optional<Rational> ExactValue::constant() const {
    const ThetaPolynomial divisor = ExactValue(1).topOver(bottom_);
    const ThetaPolynomial top = top_.reduced(divisor);
    if (top.terms().empty())
        return 0;
    const ThetaPolynomial bottom = divisor.reduced(top_);
    const auto& [powers, coefficient] = *top.terms().rbegin();
    if (!bottom.terms().contains(powers))
        return std::nullopt;
    const Rational guess = coefficient / bottom.terms().at(powers);
    return top == guess * bottom ? std::optional(guess) : std::nullopt;
}

std::optional<std::pair<Rational, Rational>> ExactValue::asLine() const {
    if (const auto value = constant())
        return std::pair(Rational(0), *value);
    const auto at = top_.terms().find({});
    const Rational offset = at == top_.terms().end() ? 0 : at->second;
    const Rational slope = top_.terms().rbegin()->second;
    return bottom_.empty() && top_ == line(slope, offset).top_ ? std::optional(std::pair(slope, offset))
                                                               : std::nullopt;
}

// However FISTA's recursion is spelled, its root is c·θ_j^p·√(1 + 4θ_j²), which is c·θ_j^p·(2θ_(j+1) − 1).
ExactValue ExactValue::squareRoot() const {
    if (const auto value = constant())
        if (const auto root = exactSquareRoot(*value))
            return *root;
    for (std::size_t index = 0; index + 1 < 2 * movingTheta; ++index) {
        const auto readsIt = [index](const auto& factor) { return factor.first.reads(index); };
        if (index + 1 == movingTheta ||
            (index > 0 && !top_.reads(index) && std::ranges::none_of(bottom_, readsIt)))
            continue;
        const ExactValue now = index == 0 ? 1 : ExactValue(ThetaPolynomial::variable(index));
        for (const ExactValue& factor :
             {(2 * ExactValue(ThetaPolynomial::variable(index + 1))) - 1, ExactValue(1)}) {
            for (const long exponent : {0, -2, -1, 1}) {
                const ExactValue guess = factor * exactPower(now, exponent);
                if (const auto ratio = (*this / (guess * guess)).constant())
                    if (const auto root = exactSquareRoot(*ratio))
                        return *root * guess;
            }
        }
    }
    throw NotExact();
}

std::string ExactValue::formula(long first) const {
    if (const auto value = constant())
        return value->get_str();
    std::string text = formulaOfPolynomial(top_, first);
    text = bottom_.empty() ? text : "(" + text + ")";
    for (const auto& [factor, exponent] : bottom_)
        for (int count = 0; count < exponent; ++count)
            text += "/(" + formulaOfPolynomial(factor, first) + ")";
    return text;
}

ExactValue exactPower(const ExactValue& base, long exponent) {
    ExactValue product = 1;
    for (long count = 0; count < std::abs(exponent); ++count)
        product = exponent > 0 ? product * base : product / base;
    return product;
}

ExactValue largerOf(const ExactValue& first, const ExactValue& second) {
    if ((first - second).isNeverNegative())
        return first;
    return (second - first).isNeverNegative() ? second : throw NotExact();
}

} // namespace stepscope::theorem
