#pragma once

#include "core/guarantee/guarantee.h"
#include "core/method/calculus.h"
#include "core/method/iteration.h"

// The points at which a run learns something about f or r, written in a basis.
namespace stepscope {

/// The basis is x_0 and then one vector for each point: a subgradient of r, or the u of `symbolicRun`. The
/// points of r come first. The last point is the one that is measured.
struct RunPoints {
    std::vector<Vector> points;
    std::size_t ofTerm = 0; ///< How many are those of r.
    /// The point of r that is the measured one. For the gradient mapping, it is the prox step from there.
    std::size_t partner = 0;
    /// For each point, the iteration at which the method reaches it.
    std::vector<std::size_t> iterations;

    [[nodiscard]] bool sameFunction(std::size_t i, std::size_t j) const {
        return (i < ofTerm) == (j < ofTerm);
    }
};

/// Under a term, they come from running the method's own iteration on the basis.
RunPoints runPointsOf(const Method& method, const WorstCaseSpec& spec);

/// For a linear method: why it has no worst case under a term, as the end of a sentence. Empty if
/// it has.
std::string whyNoCompositeCase(const Method& method, const WorstCaseSpec& spec, const Task& task);

/// Hands `visit` the points of the gradients and then the one that is measured, with their iterations, to
/// fill in their gradients. Unlike `solve`, it goes on however far f rises. An implicit method needs
/// `calculus`.
void followRun(const Method& method, std::size_t iterations, const Vector& start, const Prox& prox,
               const std::function<void(const Evaluation&, std::size_t)>& visit,
               std::optional<Calculus> calculus = {});

} // namespace stepscope
