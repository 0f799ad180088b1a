// Builds and checks the proof that periodic_proof.h states. Each x_i and u_i is stored as its coefficients in
// the basis of the earlier x and all the u. An inner product of two of them is then a quadratic form in that
// basis, and so V and D are matrices, plus multiples of the values h_i.
#include "core/proof/periodic_proof.h"

#include "core/base/invariant.h"

#include <algorithm>

namespace stepscope::proof {

std::size_t memoryOf(const TailRows& rows) {
    std::size_t memory = 1;
    for (std::size_t place = 0; place < rows.size(); ++place) {
        const auto& [alpha, gamma, implicit] = rows[place];
        for (std::size_t age = place + 1; age < alpha.size(); ++age)
            if (alpha[alpha.size() - 1 - age] != 0 || gamma[alpha.size() - 1 - age] != 0)
                memory = std::max(memory, age - place + 1);
    }
    return memory;
}

template <class T>
PeriodForms<T>::PeriodForms(const TailRows& rows, double convexity) : memory_(memoryOf(rows)) {
    const std::size_t count = memory_ + rows.size();
    const T q(convexity);
    x_.assign(count + 1, std::vector<T>(memory_ + count));
    u_ = x_;
    for (std::size_t i = 0; i < count; ++i)
        u_[i][memory_ + i] = 1;
    for (std::size_t i = 0; i < memory_; ++i)
        x_[i][i] = 1;
    // Each row is a change from the newest point, so that its α add up to exactly −1.
    for (std::size_t newest = memory_ - 1; const auto& [alpha, gamma, implicit] : rows) {
        std::vector<T>& next = x_[newest + 1] = x_[newest];
        for (std::size_t age = 0; age < std::min(alpha.size(), newest + 1); ++age) {
            const T pull(gamma[alpha.size() - 1 - age]);
            const T momentum(alpha[alpha.size() - 1 - age]);
            const std::vector<T>& old = x_[newest - age];
            for (std::size_t k = 0; k <= memory_ + newest; ++k)
                next[k] -= momentum * (old[k] - x_[newest][k]) + pull * q * old[k];
            next[memory_ + newest - age] -= pull * (1 - q);
        }
        ++newest;
        // The new point's own gradient is q·x + (1 − q)·u, so the row is solved for x.
        if (const T pull(implicit); implicit != 0) {
            next[memory_ + newest] -= pull * (1 - q);
            for (T& coefficient : next)
                coefficient /= 1 + pull * q;
        }
    }
}

template <class T>
std::vector<typename PeriodForms<T>::Pair> PeriodForms<T>::pairsAmong(std::size_t first,
                                                                      std::size_t count) const {
    std::vector<Pair> pairs;
    for (std::size_t i = 0; i <= count; ++i)
        for (std::size_t j = 0; j <= count; ++j)
            if (i != j)
                pairs.emplace_back(i < count ? first + i : points(), j < count ? first + j : points());
    return pairs;
}

template <class T>
std::vector<T> PeriodForms<T>::matrixOf(const std::vector<T>& weights) const {
    const std::size_t size = 2 * memory_;
    std::vector<T> matrix(size * size);
    for (std::size_t i = 0, place = 0; i < size; ++i)
        for (std::size_t j = 0; j <= i; ++j)
            matrix[(i * size) + j] = matrix[(j * size) + i] = weights[place++];
    return matrix;
}

/// Adds weight · ⟨first, second⟩.
template <class T>
void PeriodForms<T>::addProduct(PeriodForm<T>& form, const T& weight, const std::vector<T>& first,
                                const std::vector<T>& second) const {
    for (std::size_t i = 0; i < order(); ++i) {
        if (first[i] == 0)
            continue;
        const T half = weight * first[i] / 2;
        for (std::size_t j = 0; j < order(); ++j) {
            if (second[j] == 0)
                continue;
            const T term = half * second[j];
            form.square[(i * order()) + j] += term;
            form.square[(j * order()) + i] += term;
        }
    }
}

/// Adds weight · s_ij for the pair (i, j).
template <class T>
void PeriodForms<T>::addSlack(PeriodForm<T>& form, const T& weight, Pair pair) const {
    const auto [i, j] = pair;
    std::vector<T> move(order());
    std::vector<T> turn(order());
    for (std::size_t k = 0; k < order(); ++k) {
        move[k] = x_[i][k] - x_[j][k];
        turn[k] = u_[i][k] - u_[j][k];
    }
    addProduct(form, -weight, u_[j], move);
    addProduct(form, -weight / 2, turn, turn);
    if (i < points())
        form.values[i] += weight;
    if (j < points())
        form.values[j] -= weight;
}

/// Adds factor · V, on the points from `first` on.
template <class T>
void PeriodForms<T>::addEnergy(PeriodForm<T>& form, const T& factor, const std::vector<T>& weights,
                               std::size_t first) const {
    const auto state = [&](std::size_t i) -> const std::vector<T>& {
        return i < memory_ ? x_[first + i] : u_[first + i - memory_];
    };
    std::size_t place = 0;
    for (std::size_t i = 0; i < 2 * memory_; ++i)
        for (std::size_t j = 0; j <= i; ++j)
            if (const T& weight = weights[place++]; weight != 0)
                addProduct(form, factor * weight * (i == j ? 1 : 2), state(i), state(j));
    for (const Pair& pair : pairsAmong(first, memory_))
        if (const T& weight = weights[place++]; weight != 0)
            addSlack(form, factor * weight, pair);
}

template <class T>
PeriodForm<T> PeriodForms<T>::remainder(const std::vector<T>& weights, const T& factor) const {
    STEPSCOPE_ASSERT(weights.size() == unknowns());
    PeriodForm<T> form{std::vector<T>(order() * order()), std::vector<T>(points())};
    addEnergy(form, factor, weights, 0);
    addEnergy(form, T(-1), weights, points() - memory_);
    for (std::size_t place = unknowns() - (points() * (points() + 1));
         const Pair& pair : pairsAmong(0, points()))
        if (const T& weight = weights[place++]; weight != 0)
            addSlack(form, -weight, pair);
    return form;
}

template <class T>
std::vector<T> PeriodForms<T>::alongShift(const PeriodForm<T>& form) const {
    std::vector<T> product(order());
    for (std::size_t i = 0; i < order(); ++i)
        for (std::size_t j = 0; j < memory_; ++j)
            product[i] += form.square[(i * order()) + j];
    return product;
}

template class PeriodForms<double>;
template class PeriodForms<Rational>;

bool holds(const PeriodicProof& proof, const Task& task) {
    const PeriodForms<Rational> forms(proof.rows, proof.convexity);
    if (proof.weights.size() != forms.unknowns() || !(proof.rate > 0 && proof.rate <= 1) ||
        std::any_of(proof.weights.begin() + static_cast<std::ptrdiff_t>(forms.matrixUnknowns()),
                    proof.weights.end(), [](const Rational& weight) { return weight < 0; }) ||
        !isPositiveDefinite(forms.matrixOf(proof.weights), 2 * forms.memory(), task))
        return false;
    Rational factor = 1;
    for (std::size_t count = 0; count < 2 * proof.rows.size(); ++count)
        factor *= proof.rate;
    PeriodForm<Rational> remainder = forms.remainder(proof.weights, factor);
    if (std::ranges::any_of(remainder.values, [](const Rational& value) { return value <= 0; }))
        return false;
    if (proof.rate == 1) {
        if (std::ranges::any_of(forms.alongShift(remainder),
                                [](const Rational& value) { return value != 0; }))
            return false;
        // Moving all x together does not change the form, so the first x may be taken as 0. Its row and
        // column are replaced by those of the identity, which leaves only the other directions to be tested.
        for (std::size_t i = 0; i < forms.order(); ++i)
            remainder.square[i] = remainder.square[i * forms.order()] = i == 0 ? 1 : 0;
    }
    return isPositiveDefinite(remainder.square, forms.order(), task);
}

} // namespace stepscope::proof
