#pragma once

#include "core/method/method.h"

#include <optional>

// The Lyapunov certificate for two-step methods whose momentum is n/(n + 1 + r):
//   E(n) = B_n (f(x_n) − f*) + ½‖n (x_{n+1} − x_n) + D_n ∇f(x_n) + r (x_{n+1} − x*)‖².
namespace stepscope {

/// The sequences at one n, with the scale a put in.
struct LyapunovTerms {
    double weight = 0;       ///< B_n.
    double gradientTerm = 0; ///< D_n.
    /// How far each of the four conditions is from failing, as a share of its terms. Negative fails.
    std::array<double, 4> margins{};
    /// The largest La at which all four hold at this n; 0 if none does.
    double largestReach = 0;
    double weightGrowth = 0; ///< A_{n+2} − A_{n+1}, which tends to B_n/n².
};

/// r, if the certificate applies to the method at all.
std::optional<double> lyapunovFriction(const Method& method);

/// Exact for any n, but a few microseconds each.
LyapunovTerms lyapunovTerms(const Method& method, double r, double smoothness, double n);
/// In plain doubles, whose margins are good only while n is small.
LyapunovTerms quickLyapunovTerms(const Method& method, double r, double smoothness, double n);

struct Certificate {
    double r = 0;
    /// The first condition, from 1, to fail at the first n where any does.
    std::optional<int> failedCondition;
    double failedAt = 0;
    double largestReach = 0; ///< The largest certified La.
    double rateConstant = 0; ///< lim r² n²/B_n, so that f − f* ≤ rateConstant · R²/(2n²) in the end.

    [[nodiscard]] bool holds() const { return !failedCondition; }
};

/// Nothing if the certificate does not apply.
std::optional<Certificate> certify(const Method& method, double smoothness);

} // namespace stepscope
