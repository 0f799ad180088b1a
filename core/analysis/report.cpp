#include "core/analysis/report.h"

namespace stepscope {

Report analyse(const Method& method, double smoothness, const Task& task) {
    const Limit limit = limitOf(method);
    return {.order = orderOf(method),
            .limit = limit,
            .zeroStability = zeroStability(method, limit, task),
            .absoluteStability = absoluteStability(limit, smoothness * method.scale()),
            .stableReach = stableReach(limit),
            .wedgeDegrees = limit.exists() ? std::optional(wedgeAngle(limit.characteristic)) : std::nullopt,
            .certificate = certify(method, smoothness),
            .canMove = canMove(method)};
}

} // namespace stepscope
