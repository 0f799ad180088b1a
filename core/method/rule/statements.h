#pragma once

#include "core/formula/formula.h"
#include "core/method/rule/place.h"

// A "rule" is a method that is typed as assignments. Those in `before` run once. The others are one "pass",
// which is repeated for n = 0, 1, 2, …. Heavy ball, for example, is
//
//     before:   v = 0
//     rule:     v = 0.9*v - a*grad(x); x = x + v
//
// This file splits such a text into statements. `compile` in program.h turns them into a program.
namespace stepscope::rules {

/// In characters, for `rule` and for `before`.
inline constexpr std::size_t longestRule = 10'000;
/// The keys "lists.NAME" hold a run's lists.
inline constexpr std::string_view listPrefix = "lists.";

/// A method as the user typed it: a rule, or a paper's equations.
struct Source {
    std::string before;
    std::string rule;
    std::string output;
    Names parameters;
    std::map<std::string, Vector> lists;
};

/// One assignment, or the first or last line of a loop. x += v is held as x = x + v.
struct Statement {
    /// Only an assignment has a target. The value of a `While` is its condition, and that of an `End` is 0.
    enum class Kind { Assignment, While, End };

    std::string target;
    Formula value;
    Place place;
    std::vector<Place> places{}; ///< Of the value's nodes. Empty if only that of the statement is known.
    std::string text{};          ///< As it was typed, without comments.
    Kind kind = Kind::Assignment;

    static Statement endOfLoop(Place place);

    [[nodiscard]] Place placeOf(std::size_t node) const { return places.empty() ? place : places[node]; }
};

/// What both kinds of source become, and what the compiler reads.
struct Rule {
    std::vector<Statement> before;
    std::vector<Statement> pass;
    std::string output;
    Names parameters;
    std::map<std::string, Vector> lists;
    std::string missingStart{}; ///< A sentence about a starting value that the first pass may lack.

    /// Those of `before`, and then those of the pass.
    [[nodiscard]] std::vector<const Statement*> statements() const;
};

/// Throws an input error with the line and column.
std::vector<Statement> statementsOf(const std::string& text, bool inBefore = false);
Rule parseRule(const Source& source);
/// A text that `parseRule` reads as this rule.
Source sourceOf(const Rule& rule);

/// Whether a name that nothing sets is a function without its brackets, and so no parameter.
bool needsArgument(std::string_view name);

} // namespace stepscope::rules
