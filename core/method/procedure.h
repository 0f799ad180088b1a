#pragma once

#include "core/method/iteration.h"
#include "core/method/method.h"

#include <algorithm>

namespace stepscope {

/// The passes of a linear rule. With s its vectors, pass n takes the gradient g at c·s and makes them A s + a
/// B g.
struct StateSpace {
    /// Views of one pass's numbers.
    template <class T>
    struct Pass {
        std::size_t size;
        T* numbers;

        [[nodiscard]] T& c(std::size_t j) const { return numbers[j]; }
        [[nodiscard]] T& b(std::size_t i) const { return numbers[size + i]; }
        [[nodiscard]] T& a(std::size_t i, std::size_t j) const { return numbers[((2 + i) * size) + j]; }
    };

    /// A rule that carries more from pass to pass is run but not analysed.
    static constexpr std::size_t mostVectors = 12;

    std::size_t size = 0;
    std::optional<std::size_t> output; ///< The vector that is measured, instead of c·s.
    Vector passes;
    /// For each pass, the vectors that a start at x = 1 has led to if every gradient was 0.
    Vector rests;

    [[nodiscard]] std::size_t stride() const { return (size + 2) * size; }
    [[nodiscard]] std::size_t count() const { return passes.size() / std::max<std::size_t>(stride(), 1); }
    [[nodiscard]] Pass<const double> pass(std::size_t n) const { return {size, &passes[n * stride()]}; }
    [[nodiscard]] std::span<const double> rest(std::size_t n) const {
        return std::span(rests).subspan(n * size, size);
    }
};

/// What a method has when it is not defined by its rows. Rows that it lacks are not numbers.
struct Procedure {
    std::function<std::unique_ptr<Iteration>(const Method&, const IterationSetup&)> start;
    std::size_t vectors = 0; ///< How many a run holds.
    // As the ends of sentences, and empty where there is no lack.
    std::string whyNotLinear;
    std::string whyNoRows;
    std::string whyNoLimit;
    /// Set where the worst cases cannot be read off rows: there are none, they magnify rounding, or
    /// another vector is measured.
    std::optional<StateSpace> states;
    std::size_t knownRows = std::numeric_limits<std::size_t>::max();
    /// For so many rows the steps are those of the method's own clock. 0 if that does not rise.
    std::size_t clockRows = 0;
    bool proportional = false; ///< Whether a multiplies every gradient's weight, and does nothing else.
};

/// What an analysis needs of a method.
enum class Need {
    Nothing,
    Linearity, ///< Enough for W, G and C.
    Rows,
};

/// The one place that decides whether an analysis applies: why not, as the end of a sentence, or else
/// nothing.
std::string whyNotAnalysed(const Method& method, Need need);
inline bool hasRows(const Method& method) {
    return whyNotAnalysed(method, Need::Rows).empty();
}
/// Whether what is found at one a can be carried over to another.
bool scalesWithStep(const Method& method);
/// Null unless the worst cases must be taken from it.
const StateSpace* stateSpaceOf(const Method& method);
bool measuresOutput(const Method& method);

/// The rows of a method that has none.
Recurrence rowlessRecurrence(Procedure procedure);

} // namespace stepscope
