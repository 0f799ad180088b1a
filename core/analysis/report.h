#pragma once

#include "core/analysis/absolute_stability.h"
#include "core/analysis/lyapunov.h"
#include "core/analysis/order.h"
#include "core/analysis/zero_stability.h"

namespace stepscope {

/// The verdicts on a method at its scale that speak of every n or of n → ∞, for objectives with a given L.
/// For the iterations that a run takes, see outlook.h.
struct Report {
    Order order;
    Limit limit;
    ZeroStability zeroStability = ZeroStability::Unstable;
    AbsoluteStability absoluteStability = AbsoluteStability::NoLimit;
    std::optional<double> stableReach; ///< See `stableReach`.
    std::optional<double> wedgeDegrees;
    std::optional<Certificate> certificate;
    bool canMove = true;
};

Report analyse(const Method& method, double smoothness, const Task& task);

} // namespace stepscope
