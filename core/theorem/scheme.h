#pragma once

#include "core/base/capability.h"
#include "core/method/rule/numbers.h"

// A "scheme" is a linear method written so that a theorem can be about it: exactly as it runs, with its
// prox and its implicit steps, on its own vectors, and with each weight as a formula in n. Throughout this
// folder, f is scaled so that L = 1.
//
// One pass starts from some vectors, and makes some "calls". Each call gives one new vector, its "slope": a
// gradient of f, or a subgradient of the term r. Everything else in the pass is a combination of the vectors
// and the slopes. For example, x⁺ = prox(x − a∇f(x), a) has the vector x and two calls:
//
//     the gradient g at the point x,     the subgradient s at the point x − a·g − a·s,     x⁺ = x − a·g −
//     a·s.
namespace stepscope::theorem {

enum class CallKind {
    Gradient,
    Prox,     ///< A subgradient of r, at a point that depends on it.
    Implicit, ///< A gradient of f, at a point that depends on it.
};

template <class T>
struct PassOf {
    /// The weights of the pass's vectors, and then those of its slopes.
    using Combination = std::vector<T>;

    std::size_t inputs = 0; ///< How many vectors it starts from.
    std::vector<CallKind> kinds;
    std::vector<Combination> points;   ///< Of the calls.
    std::vector<Combination> next;     ///< The vectors of the next pass.
    std::vector<Combination> measured; ///< The point that a run records, for each iteration of the pass.

    bool operator==(const PassOf&) const = default;

    template <class Convert>
    [[nodiscard]] auto converted(const Convert& convert) const {
        using U = std::invoke_result_t<Convert, const T&>;
        const auto all = [&convert](const std::vector<Combination>& rows) {
            std::vector<std::vector<U>> result;
            for (const Combination& row : rows)
                std::ranges::transform(row, std::back_inserter(result.emplace_back()), convert);
            return result;
        };
        return PassOf<U>{inputs, kinds, all(points), all(next), all(measured)};
    }
};

struct Scheme {
    Texts names;               ///< Of the vectors.
    std::vector<Weight> start; ///< Each vector begins as this multiple of the start point.
    PassOf<Weight> pass;
    std::string output{};    ///< The name of the vector that is measured. Empty for the gradients' points.
    bool term = false;       ///< Whether it is for f + r.
    std::size_t restart = 0; ///< After so many passes, it starts anew from the measured point. 0 for never.
};

/// What a scheme is made for.
struct SchemeSetting {
    double reach = 1;      ///< La.
    double smoothness = 1; ///< L.
    bool term = false;
};

/// `rule` must have been compiled with its calls of prox if there is a term.
Capability<Scheme> schemeOfRule(const rules::BoundRule& rule, const SchemeSetting& setting);
/// For a method that is defined by its rows.
Capability<Scheme> schemeOfRows(const Method& method, const SchemeSetting& setting);
/// The same with a restart after so many iterations.
Capability<Scheme> withRestart(Scheme scheme, std::size_t iterations);

} // namespace stepscope::theorem
