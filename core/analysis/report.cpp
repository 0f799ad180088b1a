#include "core/analysis/report.h"

namespace stepscope {

Report analyse(const Method& method, double smoothness, const Task& task) {
    const Limit limit = limitOf(method, task);
    const double wedge = limit.exists() ? wedgeAngle(limit.characteristic) : notANumber;
    return {.order = orderOf(method, 0, task),
            .limit = limit,
            .zeroStability = zeroStability(method, limit, task),
            .absoluteStability = absoluteStability(limit, smoothness * method.scale()),
            .stableReach = stableReach(limit),
            .wedgeDegrees = std::isnan(wedge) ? std::nullopt : std::optional(wedge),
            .certificate = certify(method, smoothness, 0, task),
            .canMove = canMove(method)};
}

} // namespace stepscope
