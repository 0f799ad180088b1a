#include "core/theorem/certificate.h"

#include "core/proof/exact.h"

#include <set>

namespace stepscope::theorem {
namespace {

Rational dotOfFractions(const Fractions& first, const Fractions& second) {
    Rational sum;
    for (const auto& [place, weight] : first)
        if (second.contains(place))
            sum += weight * second.at(place);
    return sum;
}

Form totalOf(const Inequality& inequality, const Rationals& certificate) {
    Form total;
    for (const auto& [unknown, form] : inequality.parts)
        if (certificate.at(unknown) != 0)
            total.add(certificate[unknown], form);
    return total;
}

/// Fractions are slow to add, since each sum is reduced. So all get common denominators first.
Remainder matrixOfForm(const Form& form) {
    mpz_class ofWeights = 1;
    mpz_class ofVectors = 1;
    std::set<std::size_t> places;
    for (const auto& [weight, first, second] : form.products) {
        ofWeights = lcm(ofWeights, weight.get_den());
        for (const Fractions* const vector : {&first, &second}) {
            for (const auto& [place, entry] : *vector) {
                places.insert(place);
                ofVectors = lcm(ofVectors, entry.get_den());
            }
        }
    }
    const std::size_t size = places.empty() ? 0 : *places.rbegin() + 1;
    std::vector<mpz_class> sums(size * size);
    const auto whole = [](const Rational& value, const mpz_class& multiple) -> mpz_class {
        return multiple / value.get_den() * value.get_num();
    };
    for (const auto& [weight, first, second] : form.products) {
        std::vector<std::pair<std::size_t, mpz_class>> columns;
        for (const auto& [j, entry] : second)
            columns.emplace_back(j, whole(entry, ofVectors));
        for (const auto& [i, entry] : first) {
            const mpz_class factor = whole(weight, ofWeights) * whole(entry, ofVectors);
            for (const auto& [j, other] : columns)
                sums[(std::max(i, j) * size) + std::min(i, j)] += (i == j ? 2 : 1) * factor * other;
        }
    }
    const auto sumAt = [&](std::size_t i, std::size_t j) {
        return sums[(std::max(i, j) * size) + std::min(i, j)];
    };
    Remainder remainder{.values = form.values};
    std::ranges::copy_if(places, std::back_inserter(remainder.basis), [&](std::size_t i) {
        return std::ranges::any_of(places, [&](std::size_t j) { return sumAt(i, j) != 0; });
    });
    for (const std::size_t i : remainder.basis)
        for (const std::size_t j : remainder.basis)
            remainder.matrix.emplace_back(sumAt(i, j), 2 * ofWeights * ofVectors * ofVectors).canonicalize();
    return remainder;
}

bool isNeverNegative(const Form& form, const Fractions& flat, const Task& task) {
    auto [basis, matrix, values] = matrixOfForm(form);
    if (!alongDirection(form, flat).empty() ||
        std::ranges::any_of(values, [](const auto& value) { return value.second < 0; }))
        return false;
    // A move along the flat direction changes nothing, so one of its coordinates may be taken as 0.
    const auto skipped = flat.empty() ? basis.end() : std::ranges::find(basis, flat.begin()->first);
    const auto row = static_cast<std::size_t>(skipped - basis.begin());
    for (std::size_t i = 0; row < basis.size() && i < basis.size(); ++i)
        matrix[(row * basis.size()) + i] = matrix[(i * basis.size()) + row] = i == row ? 1 : 0;
    return proof::isPositiveDefinite(matrix, basis.size(), task);
}

} // namespace

Form& Form::add(const Rational& factor, const Form& other) {
    for (const auto& [weight, first, second] : other.products)
        products.push_back({factor * weight, first, second});
    for (const auto& [call, weight] : other.values)
        values[call] += factor * weight;
    return *this;
}

Form slackOf(const Trail<Rational>& trail, std::size_t i, std::size_t j, const Rational& convexity) {
    const auto pointOf = [&](std::size_t call) {
        return call == minimiserCall ? Fractions() : trail.calls()[call].point;
    };
    const auto slopeOf = [&](std::size_t call) {
        return call == minimiserCall ? Fractions() : trail.slope(call);
    };
    const Fractions move = plusMultiple(pointOf(i), -1, pointOf(j));
    Form slack{{{-1, slopeOf(j), move}}, {{i, 1}, {j, -1}}};
    slack.values.erase(minimiserCall);
    if (trail.calls()[std::min(i, j)].ofTerm)
        return slack;
    const Fractions turn = plusMultiple(plusMultiple(slopeOf(i), -1, slopeOf(j)), -convexity, move);
    slack.add(-1 / (2 * (1 - convexity)), Form::squareOf(turn));
    return convexity == 0 ? slack : slack.add(-convexity / 2, Form::squareOf(move));
}

std::size_t Inequalities::addUnknown(bool positive) {
    mustBePositive.push_back(positive);
    return mustBePositive.size() - 1;
}

void Inequalities::add(Inequality inequality, const Trail<Rational>& trail, const Rational& convexity,
                       std::size_t apart) {
    std::size_t end = trail.freeVectors();
    for (const auto& [unknown, form] : inequality.parts) {
        for (const auto& [weight, first, second] : form.products)
            for (const Fractions* const vector : {&first, &second})
                end = std::max(end, vector->empty() ? 0 : vector->rbegin()->first + 1);
        end = std::max(end, form.values.empty() ? 0 : trail.freeVectors() + form.values.rbegin()->first + 1);
    }
    const auto addPair = [&](std::size_t first, std::size_t second) {
        for (const auto& [i, j] : {std::pair(first, second), {second, first}}) {
            inequality.multipliers.push_back({addUnknown(true), i, j});
            inequality.parts[inequality.multipliers.back().unknown].add(-1, slackOf(trail, i, j, convexity));
        }
    };
    std::array<std::vector<std::size_t>, 2> earlier;
    for (std::size_t call = 0; trail.freeVectors() + call < end; ++call) {
        std::vector<std::size_t>& alike = earlier.at(trail.calls()[call].ofTerm ? 1 : 0);
        for (const std::size_t other : std::span(alike).last(std::min(apart, alike.size())))
            addPair(other, call);
        addPair(minimiserCall, call);
        alike.push_back(call);
    }
    all.push_back(std::move(inequality));
}

Remainder remainderOf(const Inequality& inequality, const Rationals& certificate) {
    return matrixOfForm(totalOf(inequality, certificate));
}

Fractions alongDirection(const Form& form, const Fractions& direction) {
    Fractions sum;
    for (const auto& [weight, first, second] : form.products)
        if (!direction.empty())
            sum =
                plusMultiple(plusMultiple(std::move(sum), weight * dotOfFractions(direction, first), second),
                             weight * dotOfFractions(direction, second), first);
    return sum;
}

bool certifies(const Rationals& certificate, const Inequalities& system, const Task& task) {
    if (certificate.size() != system.mustBePositive.size() || certificate[Inequalities::one] != 1)
        return false;
    for (std::size_t unknown = 0; unknown < certificate.size(); ++unknown)
        if (system.mustBePositive[unknown] && certificate[unknown] < 0)
            return false;
    return std::ranges::all_of(system.all, [&](const Inequality& inequality) {
        return isNeverNegative(totalOf(inequality, certificate), inequality.flat, task);
    });
}

} // namespace stepscope::theorem
