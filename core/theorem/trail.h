#pragma once

#include "core/theorem/exact_value.h"
#include "core/theorem/scheme.h"

// Runs passes on symbols. The "basis" is the vectors that the first pass starts from, and then the slopes in
// the order of their calls. Every other vector is known by its weights on that basis.
namespace stepscope::theorem {

/// Weights that are written as 0 are left out.
template <class T>
using InBasis = std::map<std::size_t, T>;

inline bool isPlainZero(const Rational& value) {
    return value == 0;
}
inline bool isPlainZero(const ExactValue& value) {
    return value.isPlainZero();
}

/// sum + factor·vector.
template <class T>
InBasis<T> plusMultiple(InBasis<T> sum, const std::type_identity_t<T>& factor, const InBasis<T>& vector) {
    for (const auto& [place, weight] : vector) {
        T& entry = sum[place];
        entry = entry + factor * weight;
        if (isPlainZero(entry))
            sum.erase(place);
    }
    return sum;
}

inline bool areSame(const InBasis<ExactValue>& first, const InBasis<ExactValue>& second) {
    return std::ranges::all_of(plusMultiple(first, -1, second),
                               [](const auto& entry) { return entry.second.isZero(); });
}

/// For T = Rational or ExactValue.
template <class T>
class Trail {
public:
    struct Call {
        bool ofTerm = false;
        InBasis<T> point;
    };
    /// What one pass has seen.
    struct Stretch {
        std::vector<InBasis<T>> vectors;
        std::vector<std::size_t> calls;
    };

    /// From so many vectors, which are arbitrary.
    explicit Trail(std::size_t vectors) : free_(vectors) {
        for (std::size_t i = 0; i < vectors; ++i)
            vectors_.push_back({{i, T(1)}});
    }
    /// From multiples of one point.
    explicit Trail(const std::vector<T>& start) : free_(1) {
        for (const T& multiple : start)
            vectors_.push_back(plusMultiple<T>({}, multiple, {{0, T(1)}}));
    }

    void take(const PassOf<T>& pass) {
        Stretch& stretch = stretches_.emplace_back(Stretch{vectors_});
        std::vector<InBasis<T>> known = vectors_;
        const auto combined = [&known](const std::vector<T>& weights) {
            InBasis<T> sum;
            for (std::size_t j = 0; j < known.size(); ++j)
                sum = isPlainZero(weights[j]) ? std::move(sum)
                                              : plusMultiple(std::move(sum), weights[j], known[j]);
            return sum;
        };
        for (std::size_t call = 0; call < pass.kinds.size(); ++call) {
            known.push_back(slope(calls_.size()));
            stretch.calls.push_back(callAt(combined(pass.points[call]), pass.kinds[call] == CallKind::Prox));
            known.back() = slope(stretch.calls.back());
        }
        std::ranges::transform(pass.measured, std::back_inserter(measured_), combined);
        vectors_.clear();
        std::ranges::transform(pass.next, std::back_inserter(vectors_), combined);
    }

    /// A point that has been asked about before keeps its call. That is only looked for among fractions.
    std::size_t callAt(const InBasis<T>& point, bool ofTerm) {
        if constexpr (std::is_same_v<T, Rational>)
            for (std::size_t call = 0; call < calls_.size(); ++call)
                if (calls_[call].ofTerm == ofTerm && calls_[call].point == point)
                    return call;
        calls_.push_back({ofTerm, point});
        return calls_.size() - 1;
    }

    [[nodiscard]] std::size_t freeVectors() const { return free_; }
    [[nodiscard]] InBasis<T> slope(std::size_t call) const { return {{free_ + call, T(1)}}; }
    [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
    [[nodiscard]] const Stretch& pass(std::size_t index) const { return stretches_.at(index); }
    /// After the last pass.
    [[nodiscard]] const std::vector<InBasis<T>>& vectors() const { return vectors_; }
    [[nodiscard]] const InBasis<T>& measured(std::size_t iteration) const { return measured_.at(iteration); }

private:
    std::size_t free_;
    std::vector<InBasis<T>> vectors_;
    std::vector<Call> calls_;
    std::vector<Stretch> stretches_;
    std::vector<InBasis<T>> measured_;
};

} // namespace stepscope::theorem
