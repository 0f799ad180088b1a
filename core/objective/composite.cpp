#include "core/objective/composite.h"

#include "core/kernels/kernels.h"
#include "core/objective/automatic_choices.h"

#include <algorithm>

namespace stepscope {

double Composite::smoothness(std::span<const double> /*start*/, const Task& task) const {
    return smoothness_.get(task, [&] {
        return followsPath_ ? smoothnessAlongPath(*smooth_, term_.get(), start_, task)
                            : smooth_->smoothness(start_, task);
    });
}

double Composite::mappingScale(const Task& task) const {
    const double value = givenSmoothness_ ? *givenSmoothness_ : smoothness(start_, task);
    return value > 0 && value < infinity ? value : 1;
}

/// A point that minimises both f and r minimises their sum.
std::optional<Minimum> Composite::exactMinimum() const {
    auto minimum = smooth_->exactMinimum();
    if (!minimum || minimum->point.empty() || !(term_->value(minimum->point) <= term_->least()))
        return std::nullopt;
    Vector projected = minimum->point;
    term_->prox(projected, 0);
    minimum->value += term_->least();
    return projected == minimum->point ? minimum : std::nullopt;
}

const Composite* compositeOf(const Objective& objective) {
    return dynamic_cast<const Composite*>(&objective);
}

const ProximalTerm* termOf(const Objective& objective) {
    const Composite* const composite = compositeOf(objective);
    return composite != nullptr ? &composite->term() : nullptr;
}

void gradientMapping(const ProximalTerm& term, const Evaluation& at, double smoothness,
                     std::span<double> mapping, std::span<double> scratch) {
    // With z = x − g/L, it is g + L·(z − prox z).
    const kernels::Term pull{-1 / smoothness, at.gradient.data()};
    kernels::combine(mapping, 1, at.point.data(), {}, {&pull, 1});
    std::ranges::copy(mapping, scratch.begin());
    term.prox(scratch, 1 / smoothness);
    const kernels::Term moved{smoothness, mapping.data()};
    const kernels::Term gradient{1, at.gradient.data()};
    kernels::combine(mapping, 0, scratch.data(), {&moved, 1}, {&gradient, 1});
}

LinearMap restricted(const LinearMap& map, const std::vector<std::size_t>& coordinates,
                     std::size_t dimension) {
    return [&map, &coordinates, dimension](std::span<const double> in, std::span<double> out) {
        Vector whole(dimension);
        Vector product(dimension);
        for (std::size_t i = 0; i < coordinates.size(); ++i)
            whole[coordinates[i]] = in[i];
        map(whole, product);
        for (std::size_t i = 0; i < coordinates.size(); ++i)
            out[i] = product[coordinates[i]];
    };
}

std::vector<std::size_t> freeCoordinates(const ProximalTerm& term, std::span<const double> x) {
    std::vector<std::size_t> free;
    for (std::size_t i = 0; i < x.size(); ++i)
        if (term.isFree(i, x[i]))
            free.push_back(i);
    return free;
}

} // namespace stepscope
