#pragma once

#include "core/method/equations/equation.h"
#include "core/method/rule/statements.h"

// A printed algorithm may search for its step in a loop inside each pass:
//
//     t = 1;   while f(x_k − t g_k) > f(x_k) − t‖g_k‖²/2:  t ← t/2;   x_{k+1} = x_k − t g_k
//
// The later steps know only equations, so such a loop becomes one: t ← Repeat(…). The operands of a `Repeat`
// are the variable that it gives, the condition, and then the target and the value of each line. Within them,
// each of the loop's variables is a `Local`, whose first operand is its value before the loop.
namespace stepscope::equations {

/// The left sides of the two equations that stand for the first and the last line of a search.
inline constexpr std::string_view searchBegins = "search begins";
inline constexpr std::string_view searchEnds = "search ends";

/// Puts those equations in. A while that is the method's own loop is left alone. Adds a sentence for each
/// search.
void markSearches(Tokens& tokens, Texts& facts);
void foldSearches(std::vector<Equation>& equations, Texts& facts);
/// Appends the loops in `value` as statements, and leaves their results in their place.
void unfoldSearches(Node& value, const std::function<std::string(const Node&)>& nameOf,
                    std::vector<rules::Statement>& statements);

} // namespace stepscope::equations
