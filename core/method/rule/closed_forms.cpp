// Three kinds of recurrence have a formula in n:
//
//  - a number that does not read itself, such as t_old = t;
//  - s⁺ = r·s + d with constants r and d, such as a counter or a decaying step;
//  - FISTA's θ⁺ = (1 + √(1 + 4θ²))/2, also if it is written for c·θ, c/θ or c·θ².
//
// The last two are recognised by what they compute, and not by their spelling. The formula is worked out in
// exact fractions at several arbitrary values. Two different formulas of this kind agree at only a few
// values.

#include "core/method/rule/closed_forms.h"

#include "core/method/theta.h"
#include "core/numerics/rational.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>

namespace stepscope::rules {
namespace {

/// A number as a formula in whatever index it is given.
using ClosedForm = std::function<Weight(const Weight& n)>;

/// The weight with other weights in place of n and of the carried numbers.
Weight substituted(const Weight& weight, const Weight& n, const std::vector<ClosedForm>& carried,
                   std::map<const Weight::Node*, Weight>& done) {
    const Weight::Node& node = weight.node();
    if (node.value || node.kind == Weight::Kind::Index)
        return node.value ? weight : n;
    if (const auto found = done.find(&node); found != done.end())
        return found->second;
    const auto operand = [&](std::size_t place) {
        return substituted(node.operands[place], n, carried, done);
    };
    if (node.kind == Weight::Kind::Carried)
        return done[&node] = carried[node.carried](n);
    if (node.kind != Weight::Kind::Apply)
        return done[&node] = node.list ? entryAt(*node.list, operand(0)) : thetaAt(operand(0));
    return done[&node] = node.operation == Operation::If
                             ? chosen(operand(2), operand(0), operand(1))
                             : applyOperation(node.operation, operand(0), operand(node.operands.size() - 1));
}

void collectCarried(const Weight& weight, std::set<const Weight::Node*>& seen,
                    std::set<std::size_t>& carried) {
    if (!seen.insert(&weight.node()).second)
        return;
    if (weight.node().kind == Weight::Kind::Carried)
        carried.insert(weight.node().carried);
    for (const Weight& operand : weight.node().operands)
        collectCarried(operand, seen, carried);
}

/// Works out a formula in one carried number without rounding.
class ExactStep {
public:
    ExactStep(Rational carried, bool takesRoots) : carried_(std::move(carried)), takesRoots_(takesRoots) {}

    /// Nothing if the formula reads n, or its value is no fraction.
    std::optional<Rational> of(const Weight& weight) {
        const Weight::Node& node = weight.node();
        if (const auto found = known_.find(&node); found != known_.end())
            return found->second;
        return known_[&node] = valueOf(node);
    }

private:
    std::optional<Rational> valueOf(const Weight::Node& node) {
        if (node.kind == Weight::Kind::Carried)
            return carried_;
        if (node.kind == Weight::Kind::Apply && node.operation != Operation::Pi) {
            const auto left = of(node.operands.front());
            const auto right = of(node.operands.back());
            if (auto exact = left && right ? applied(node.operation, *left, *right) : std::nullopt)
                return exact;
        }
        return node.value && std::isfinite(*node.value) ? std::optional(rationalOf(*node.value))
                                                        : std::nullopt;
    }

    [[nodiscard]] std::optional<Rational> applied(Operation operation, const Rational& left,
                                                  const Rational& right) const {
        static constexpr std::size_t mostBits = 100'000;
        if (mpz_sizeinbase(left.get_num_mpz_t(), 2) + mpz_sizeinbase(left.get_den_mpz_t(), 2) > mostBits)
            return std::nullopt;
        if (operation == Operation::Sqrt || (operation == Operation::Power && right == Rational(1, 2)))
            return takesRoots_ ? exactSquareRoot(left) : std::nullopt;
        if (operation == Operation::Power && isWhole(right) && abs(right) <= 8 && (left != 0 || right > 0))
            return wholePower(left, right.get_num().get_si());
        switch (operation) {
        case Operation::Add:
            return left + right;
        case Operation::Subtract:
            return left - right;
        case Operation::Multiply:
            return left * right;
        case Operation::Divide:
            return right == 0 ? std::nullopt : std::optional<Rational>(left / right);
        case Operation::Negate:
            return -left;
        default:
            return std::nullopt;
        }
    }

    Rational carried_;
    bool takesRoots_;
    std::map<const Weight::Node*, std::optional<Rational>> known_;
};

/// Between 0 and 1, and of very different sizes, since a square root may hide a switch at some size.
Rationals arbitraryFractions() {
    return {Rational(7'919, 15'013), Rational(104'729, 122'949'829), wholePower(Rational(31, 100'003), 4),
            wholePower(Rational(37, 100'019), 16)};
}

Weight unlessFirstPass(const Weight& n, const Weight& first, const Weight& later) {
    return chosen(applyOperation(Operation::Less, n, 0.5), first, later);
}

ClosedForm affineForm(const NumberRecurrence& number) {
    const auto next = [&number](const Rational& now) { return ExactStep(now, false).of(number.next); };
    const auto atZero = next(0);
    const auto atOne = next(1);
    if (!atZero || !atOne || !std::ranges::all_of(arbitraryFractions(), [&](const Rational& now) {
            return next(now) == Rational(*atZero + (*atOne - *atZero) * now);
        }))
        return {};
    const Weight factor = nearestDouble(*atOne - *atZero);
    const Weight step = nearestDouble(*atZero);
    return [first = number.first, factor, step](const Weight& n) {
        if (factor.is(1) || factor.is(0))
            return factor.is(1) ? first + (n * step) : unlessFirstPass(n, first, step);
        const Weight rest = step / (1.0 - factor);
        return rest + ((first - rest) * applyOperation(Operation::Power, factor, n));
    };
}

/// Whether the step takes scale·θ_n^exponent to scale·θ_(n+1)^exponent. With t = 1 − θ_n/θ_(n+1), both are
/// fractions: θ_(n+1) = 1/(t(2 − t)).
bool followsTheta(const Weight& next, const Rational& scale, long exponent) {
    return std::ranges::all_of(arbitraryFractions(), [&](const Rational& t) {
        const Rational after = 1 / (t * (2 - t));
        return ExactStep(scale * wholePower(after * (1 - t), exponent), true).of(next) ==
               Rational(scale * wholePower(after, exponent));
    });
}

ClosedForm thetaForm(const NumberRecurrence& number) {
    const auto first = ExactStep(0, true).of(number.first);
    if (!first)
        return {};
    for (const long exponent : {1, -1, 2}) {
        // The sequence may start at θ_0 = 1, one step earlier at 0, or one step later.
        const bool later = std::abs(first->get_d() - std::pow(theta(1.0), exponent)) < 8 * epsilon;
        const double shift = *first == 0 ? -1 : later ? 1 : 0;
        const auto scale = *first == 0 ? ExactStep(0, true).of(number.next) : later ? Rational(1) : *first;
        if (!scale || *scale == 0 || (*first == 0 && exponent < 0) ||
            !followsTheta(number.next, *scale, exponent))
            continue;
        return [start = number.first, factor = nearestDouble(*scale), shift, exponent](const Weight& n) {
            const Weight now = thetaAt(n + shift);
            const Weight value = exponent < 0 ? factor / now : factor * (exponent == 2 ? now * now : now);
            return shift < 0 ? unlessFirstPass(n, start, value) : value;
        };
    }
    return {};
}

} // namespace

Weight weightAtIndex(const Weight& weight, const Weight& n) {
    std::map<const Weight::Node*, Weight> done;
    return substituted(weight, n, {}, done);
}

Capability<std::vector<Weight>> closedFormsOf(const std::vector<NumberRecurrence>& numbers) {
    // Each number that lags behind another can double the size of the formulas.
    static constexpr std::size_t longestLag = 6;
    std::vector<ClosedForm> forms(numbers.size());
    for (std::size_t round = 0; round <= std::min(numbers.size(), longestLag); ++round) {
        const std::vector<ClosedForm> known = forms;
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            const NumberRecurrence& number = numbers[i];
            std::set<const Weight::Node*> seen;
            std::set<std::size_t> reads;
            collectCarried(number.next, seen, reads);
            if (round == 0 && reads == std::set{i}) {
                forms[i] = affineForm(number);
                forms[i] = forms[i] ? forms[i] : thetaForm(number);
            } else if (!forms[i] &&
                       std::ranges::all_of(reads, [&](std::size_t other) { return !!known[other]; })) {
                forms[i] = [number, known](const Weight& n) {
                    std::map<const Weight::Node*, Weight> done;
                    return unlessFirstPass(n, number.first, substituted(number.next, n - 1.0, known, done));
                };
            }
        }
    }
    std::vector<Weight> weights;
    for (const ClosedForm& form : forms) {
        if (!form)
            return Lack{numbers[weights.size()].name +
                        " follows from its own earlier values, which cannot be followed to n → ∞"};
        weights.push_back(form(Weight::index()));
    }
    return weights;
}

} // namespace stepscope::rules
