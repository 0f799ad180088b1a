#pragma once

#include "core/method/rule/statements.h"

#include <set>

// What can be told about a rule's variables from its statements alone.
namespace stepscope::rules {

using NameSet = std::set<std::string>;

/// The names that hold a vector at some time: x, and whatever is computed from a vector or a gradient, unless
/// by a function such as dot. One that starts as a number is a vector from the start.
NameSet vectorsOf(const Rule& rule);

/// The loop that the first statement opens, with its `End`.
std::span<const Statement> loopAt(std::span<const Statement> statements);
NameSet targetsOf(std::span<const Statement> statements);

/// For each node, whether it belongs to a call of f or grad whose point reads none of these names.
std::vector<bool> callsWithout(const Formula& formula, const NameSet& names);

/// The names that the pass gives a number. Those that a search finds come first.
struct RuleNumbers {
    Texts names;
    std::size_t searched = 0; ///< How many are set by a loop or by line_minimum.
};

RuleNumbers numbersOf(const Rule& rule);

} // namespace stepscope::rules
