#pragma once

#include "core/theorem/certificate.h"

namespace stepscope::theorem {

/// A scheme whose weights are constant or repeat, after a few passes that may differ.
struct RepeatingScheme {
    Texts names; ///< Of the vectors that a period starts from.
    Rationals start;
    std::vector<PassOf<Rational>> opening;
    std::vector<PassOf<Rational>> period;
    bool term = false;
    std::string output;
    /// What those vectors are if the run starts at 1 and every slope is 0. Empty if that changes from period
    /// to period.
    Fractions rest{};

    [[nodiscard]] const PassOf<Rational>& pass(std::size_t n) const {
        return n < opening.size() ? opening[n] : period[(n - opening.size()) % period.size()];
    }
    [[nodiscard]] std::size_t stages() const { return period.front().measured.size(); }
};

/// A period with more calls makes the search too slow.
inline constexpr std::size_t mostCallsInPeriod = 32;

/// Nothing unless the formulas show that the weights repeat for ever, and the search would be quick enough.
std::optional<RepeatingScheme> repeatingFormOf(const Scheme& scheme, const Task& task);

/// Why the proofs may not put the minimiser at the origin with the slope 0, as the end of a sentence. Empty
/// if they may. It fills in `rest`.
std::string faultOfCentring(RepeatingScheme& scheme);

} // namespace stepscope::theorem
