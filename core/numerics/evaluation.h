#pragma once

#include <functional>
#include <span>

namespace stepscope {

/// One point to evaluate, and where its value and gradient go.
struct Evaluation {
    std::span<const double> point;
    std::span<double> gradient;
    double value = 0;
};

/// A symmetric matrix, known by what it does: out = M · in.
using LinearMap = std::function<void(std::span<const double> in, std::span<double> out)>;

} // namespace stepscope
