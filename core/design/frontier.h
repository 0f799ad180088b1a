#pragma once

#include "core/design/free_method.h"
#include "core/objective/problem.h"

namespace stepscope {

/// A designed method with its W and checked C from the ordinary analyses, for L = 1.
struct FrontierPoint {
    FreeMethod method;
    double quadratic = 0;
    double convex = 0;
};

/// The method with the least C that is found, and then the least W under each of a ladder of caps. Each point
/// is cached, and builds on those before it and on those with a step less.
class Frontier {
public:
    static constexpr std::size_t points = 10;

    /// Nothing depends on `problem`, which only lets plans be made.
    Frontier(std::size_t iterations, const Problem& problem) : iterations_(iterations), problem_(problem) {}

    [[nodiscard]] std::shared_ptr<const FrontierPoint> point(std::size_t steps, std::size_t index,
                                                             const Task& task) const;

private:
    [[nodiscard]] FrontierPoint find(std::size_t steps, std::size_t index, const Task& task) const;

    std::size_t iterations_;
    const Problem& problem_;
};

} // namespace stepscope
