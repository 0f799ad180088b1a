#include "core/analysis/worst_case.h"

#include "core/analysis/order.h"
#include "core/analysis/test_equations.h"

#include <cmath>

namespace stepscope {

Vector worstCases(const Method& method, double smoothness, const std::vector<std::size_t>& iterations,
                  const Task& task) {
    const std::size_t consistent = rowsKeepingMinimiser(method, iterations.back(), task);
    std::vector<std::size_t> stops = iterations;
    std::erase_if(stops, [consistent](std::size_t stop) { return stop > consistent; });
    const Measure gap = [scale = method.scale()](double reach, const Response& response) {
        return reach == 0 ? 0 : response.size(reach / scale / 2, 2);
    };
    Vector worst = maximaOver(method, smoothness, stops, gap, task);
    worst.resize(iterations.size(), notANumber);
    return worst;
}

double worstCaseFloor(double smoothness, std::size_t iterations) {
    return smoothness / (2 * std::pow(2 * static_cast<double>(iterations) + 1, 2));
}

} // namespace stepscope
