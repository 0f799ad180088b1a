#pragma once

#include "core/design/free_method.h"
#include "core/design/local_search.h"
#include "core/guarantee/estimation.h"
#include "core/objective/problem.h"

// What a free method can be designed for, each with its exact derivatives by the weights.
namespace stepscope {

/// W is the largest of these, squared: the peaks of √(λ/2)·|p_N(λ)| on stretches of [0, 1], each so short
/// that it has only one.
std::vector<Sloped> quadraticPeaks(const FreeMethod& method);

/// f after the last iteration on the problem, whose L is `smoothness`. The value is not finite if it
/// diverges.
Sloped finalValue(const FreeMethod& method, const Problem& problem, double smoothness, const Task& task);

/// A rising function of a final f that still has a slope to follow near the minimum.
Sloped meritOfFinal(double value, const Problem& problem, const Task& task);

/// C near one method, with its kinks rounded off by the barrier of the semidefinite program. Each value
/// starts from the solver's point for an earlier one, and takes a few Newton steps.
class SmoothGuarantee {
public:
    struct Reading {
        Sloped smooth; ///< At the first method it is `upper`.
        double upper;  ///< The dual value: at least C, unless the solver is wrong.
    };

    /// `smoothing` is about the share of C by which `upper` may exceed it.
    SmoothGuarantee(const FreeMethod& first, double smoothing, const Task& task);

    /// Nothing if the method is too far from the last one that was kept, or the first was beyond the solver.
    std::optional<Reading> at(const FreeMethod& method);
    /// Later values start from the latest.
    void keep();

private:
    const Task& task_;
    double unit_ = 0;
    double share_ = 0;
    std::optional<double> offset_;
    std::unique_ptr<Estimation> kept_;
    std::unique_ptr<Estimation> latest_;
};

} // namespace stepscope
