#pragma once

#include "core/method/equations/tokens.h"

namespace stepscope::flows {

/// The words that stand for x″, x′, ∇²f(x) and ∇f(x), whatever x and f are called. No user can type them.
inline constexpr std::array<std::string_view, 4> markWords{"the acceleration", "the velocity", "the Hessian",
                                                           "the gradient"};
/// The word for x itself.
inline constexpr std::string_view pointWord = "the point";

struct MarkedTokens {
    equations::Tokens tokens;
    bool hasPrime = false; ///< Whether a derivative is written x′, which could also be the next iterate.
    bool hasDot = false;   ///< Whether one is written in any other way.
};

/// The tokens of a differential equation, with one of these words for each spelling of a derivative.
MarkedTokens markedTokensOf(std::string_view text);

} // namespace stepscope::flows
