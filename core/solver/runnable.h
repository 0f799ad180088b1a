#pragma once

#include "core/solver/solver.h"

// Not every method can be run on every problem. A line search, an implicit step and a flow need exact
// gradients. And if the objective is f + r with a nonsmooth "term" r, the method must either call the prox of
// r itself, or be linear, so that the prox can be put after its gradient step. Each function here returns the
// reason why a method cannot be run, as the end of a sentence, or an empty text if nothing stands in the way.
namespace stepscope {

/// Looks only at what kind of method it is, and so takes no time.
std::string whyNotRun(const Method& method, const Objective& objective, const Sampling& sampling);

/// A prox needs a positive step. This runs the method for so many iterations to see whether each has one.
std::string whyNoProximalForm(const Method& method, std::size_t iterations, const Task& task);

/// Not a reason, but a sentence that tells the user which of the two ways the method takes.
std::string proximalFormText(const Method& method);

} // namespace stepscope
