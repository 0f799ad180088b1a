#pragma once

#include "core/method/equations/node.h"
#include "core/method/equations/operators.h"

namespace stepscope::equations {

/// What all equations of a text share.
struct Reading {
    const Notation& notation;
    Texts& doubts;
    FunctionNames functions{};
};

/// One side of an equation. Adds a sentence to the doubts for each part that could be read in another way.
Node parseSide(Tokens tokens, Reading& reading);
/// The same, but it may be a comparison.
Node parseCondition(Tokens tokens, Reading& reading);

} // namespace stepscope::equations
