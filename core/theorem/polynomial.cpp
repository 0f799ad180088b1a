#include "core/theorem/polynomial.h"

#include <algorithm>

namespace stepscope::theorem {
namespace {

// No published method comes near these. They keep an odd formula from taking for ever.
constexpr int highestPolynomialDegree = 120;
constexpr std::size_t mostPolynomialProducts = 200'000;

} // namespace

ThetaPolynomial::ThetaPolynomial(const Rational& constant, const Powers& powers) {
    add(powers, constant);
}

ThetaPolynomial ThetaPolynomial::variable(std::size_t index) {
    Powers powers{};
    powers.at(index) = 1;
    return ThetaPolynomial(1, powers);
}

void ThetaPolynomial::add(const Powers& powers, const Rational& coefficient) {
    Rational& sum = terms_[powers];
    sum += coefficient;
    if (sum == 0)
        terms_.erase(powers);
}

ThetaPolynomial operator+(ThetaPolynomial first, const ThetaPolynomial& second) {
    for (const auto& [powers, coefficient] : second.terms_)
        first.add(powers, coefficient);
    return first;
}

ThetaPolynomial operator*(const ThetaPolynomial& first, const ThetaPolynomial& second) {
    if (first.terms_.size() * second.terms_.size() > mostPolynomialProducts)
        throw NotExact();
    ThetaPolynomial product;
    for (const auto& [left, factor] : first.terms_) {
        for (const auto& [right, coefficient] : second.terms_) {
            ThetaPolynomial::Powers powers{};
            std::ranges::transform(left, right, powers.begin(), std::plus());
            if (std::ranges::max(powers) > highestPolynomialDegree)
                throw NotExact();
            product.add(powers, factor * coefficient);
        }
    }
    return product;
}

ThetaPolynomial operator*(const Rational& factor, const ThetaPolynomial& polynomial) {
    return ThetaPolynomial(factor) * polynomial;
}

bool ThetaPolynomial::reads(std::size_t index) const {
    return std::ranges::any_of(terms_, [index](const auto& term) { return term.first[index] > 0; });
}

ThetaPolynomial ThetaPolynomial::without(std::size_t index, std::uint8_t degree,
                                         const ThetaPolynomial& value) const {
    ThetaPolynomial done;
    for (ThetaPolynomial rest = *this; !rest.terms_.empty();) {
        ThetaPolynomial lowered;
        for (const auto& [powers, coefficient] : rest.terms_) {
            Powers fewer = powers;
            fewer[index] = static_cast<std::uint8_t>(fewer[index] - degree);
            if (powers[index] >= degree)
                lowered.add(fewer, coefficient);
            else
                done.add(powers, coefficient);
        }
        rest = lowered * value;
    }
    return done;
}

ThetaPolynomial ThetaPolynomial::reduced(const ThetaPolynomial& beside) const {
    // The earliest θ_(k+j) that occurs is tied to nothing, so its powers stay.
    std::size_t earliest = moving;
    while (earliest < 2 * moving && !reads(earliest) && !beside.reads(earliest))
        ++earliest;
    ThetaPolynomial result = *this;
    for (std::size_t index = (2 * moving) - 1; index > 0; --index) {
        if ((index >= moving && index <= earliest) || !result.reads(index))
            continue;
        const ThetaPolynomial before = index == 1 ? ThetaPolynomial(1) : variable(index - 1);
        result = result.without(index, 2, variable(index) + (before * before));
    }
    return result;
}

ThetaPolynomial ThetaPolynomial::shifted(std::size_t index, const Rational& offset) const {
    std::vector<ThetaPolynomial> raised{ThetaPolynomial(1)};
    ThetaPolynomial sum;
    for (const auto& [powers, coefficient] : terms_) {
        while (raised.size() <= powers[index])
            raised.push_back(raised.back() * (variable(index) + ThetaPolynomial(offset)));
        Powers others = powers;
        others[index] = 0;
        sum = std::move(sum) + (ThetaPolynomial(coefficient, others) * raised[powers[index]]);
    }
    return sum;
}

// θ_j is at least 1 + j/2. So each variable is written as its least value plus something that is not
// negative. If no coefficient is then negative, neither is the polynomial.
int ThetaPolynomial::positivity() const {
    ThetaPolynomial moved = *this;
    for (std::size_t index = 1; index < 2 * moving; ++index)
        if (reads(index))
            moved = moved.shifted(index, Rational(static_cast<unsigned long>((index % moving) + 2)) / 2);
    if (std::ranges::any_of(moved.terms_, [](const auto& term) { return term.second < 0; }))
        return -1;
    return moved.terms_.contains({}) ? 1 : 0;
}

} // namespace stepscope::theorem
