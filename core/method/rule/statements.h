#pragma once

#include "core/base/input_error.h"
#include "core/formula/parser.h"

#include <memory>

namespace stepscope::rules {

/// In characters, for `rule` and for `before`.
inline constexpr std::size_t longestRule = 10'000;

/// One assignment.
struct Statement {
    std::string key; ///< "before" or "rule".
    std::string target;
    Expression value;
    std::optional<Operation> update; ///< For += and its like.
    std::shared_ptr<const std::string> source;
    std::size_t start = 0; ///< In bytes.
    std::size_t valueStart = 0;
    std::string text; ///< As it was typed, without comments.

    /// With the line and column of a node, or else of the statement.
    [[nodiscard]] InputError error(const std::string& cause,
                                   std::optional<std::size_t> node = std::nullopt) const;
};

/// Throws an input error with the line and column.
std::vector<Statement> statementsOf(const std::string& key, const std::string& text);

/// Whether a name that nothing sets is a function without its brackets, and so no parameter.
bool needsArgument(std::string_view name);

} // namespace stepscope::rules
