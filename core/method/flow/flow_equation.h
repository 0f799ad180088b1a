#pragma once

#include "core/formula/formula.h"

#include <optional>

// A "flow" is a method that solves its differential equation exactly. The equation must have the form
//
//     M(t)·x″ + D(t)·x′ + H(t)·∇²f(x)·x′ + G(t)·∇f(x) = 0,
//
// with its terms on either side. The flow starts at the objective's start point, and at rest.
namespace stepscope::flows {

inline constexpr std::string_view gradientFlow = "x' = -∇f(x)";

/// The four factors, as formulas in t and in names. Each is absent if the equation lacks its term.
struct FlowEquation {
    std::optional<Formula> inertia;  ///< M.
    std::optional<Formula> friction; ///< D.
    std::optional<Formula> damping;  ///< H.
    std::optional<Formula> force;    ///< G.
    std::string typeset;             ///< With scripts in _{…} and ^{…}.
    Texts facts;                     ///< Sentences on how the text was understood.

    /// The names other than t, in order.
    [[nodiscard]] Texts names() const;
};

/// From plain text or LaTeX. Throws an input error with the key "equation", the line and the column.
FlowEquation parseFlowEquation(std::string_view text);

/// With every term on the left, and the values of the names beside it.
std::string latexOfFlow(const FlowEquation& equation, const Names& names);

/// Whether pasted text is meant as a differential equation.
bool looksLikeFlow(std::string_view text);

} // namespace stepscope::flows
