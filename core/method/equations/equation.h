#pragma once

#include "core/method/equations/clauses.h"
#include "core/method/equations/syntax.h"

// Parses the sides of each clause. In a chain such as x_0 = y_0 = 0, the names x_0 and y_0 are the targets,
// and 0 is the value.
namespace stepscope::equations {

struct Equation {
    std::vector<Node> targets; ///< Names.
    std::optional<Node> value; ///< Nothing for a statement such as x_1 ∈ ℝⁿ.
    bool beforeLoop = false;
    bool arrow = false;
    std::optional<int> from{}; ///< The first index that it holds for, if its line says so.
    bool inEachPass = false;   ///< Set where it might be taken for a starting value, but is none.
};

struct ParsedEquations {
    std::vector<Equation> list;
    TermUse termUse = TermUse::None;
};

/// Adds a sentence to `doubts` for each part that is dropped.
ParsedEquations parseEquations(const std::vector<Clause>& clauses, const Notation& notation, Texts& doubts);

} // namespace stepscope::equations
