#pragma once

#include "core/theorem/trail.h"

// Shows that a scheme, however it is written, is a given two-step method for every n:
//
//     y_(n+1) = y_n + momentum·(y_n − y_(n−1)) − older·G_(n−1) − newer·G_n.
//
// Here y_n is the point of the gradient in pass n, and G_n is the sum of that pass's slopes. The equation is
// checked as an identity in the vectors that an earlier pass starts from, with n as a symbol.
namespace stepscope::theorem {

struct TwoStepRow {
    ExactValue momentum;
    ExactValue older;
    ExactValue newer;
};

struct TwoStepClaim {
    std::function<TwoStepRow(const ExactValue& n)> row;
    /// If it is set, then x_n = y_(n−1) − step·G_(n−1) is what the run measures, and is where its prox ends.
    /// Otherwise the run measures y_n.
    std::optional<Rational> step;
    /// Without this, only the rows from `latestFirstRow` on are checked.
    bool fromStart = true;
};

/// The first passes are often special, so the formulas in n are used only from this pass on.
inline constexpr int firstRegularPass = 3;
inline constexpr int latestFirstRow = firstRegularPass + 2;

/// Whether the claim is certainly true.
bool followsRows(const Scheme& scheme, const TwoStepClaim& claim);

/// The data with which a script can repeat that check: the first passes, and then all others as formulas.
std::vector<std::pair<std::string, std::string>> dataOfFormulas(const Scheme& scheme);

} // namespace stepscope::theorem
