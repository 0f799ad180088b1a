#pragma once

#include "core/analysis/limit.h"
#include "core/base/capability.h"

namespace stepscope {

/// The differential equation whose solution a linear method follows as its step shrinks. Iteration n lies
/// near the solution at the time nδ. It is the gradient flow x′ = −∇f, or else
///
///     x″ + friction·x′ + damping·∇²f·x′ + ∇f = 0.
struct OwnEquation {
    double tick = 0; ///< δ.
    bool hasInertia = false;
    double friction = 0;
    bool frictionFades = false; ///< Whether the friction is divided by t.
    double damping = 0;

    /// With so many digits. With 17, a flow that reads the text has exactly these numbers.
    [[nodiscard]] std::string text(int digits) const;
};

/// For a method with rows, and their limit.
Capability<OwnEquation> ownEquationOf(const Method& method, const Limit& limit, const Task& task);

} // namespace stepscope
