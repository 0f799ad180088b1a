#pragma once

#include "core/base/settings.h"

#include <optional>

// Changing the values in a TOML text while its comments, order and spelling stay.
namespace stepscope {

/// Values by the parts of their keys. In an array of tables, the second part is the table's place.
using Leaves = std::map<Texts, Value>;

/// Throws an input error if the text is not valid. Empty tables have no leaves.
Leaves leavesOf(std::string_view text);
std::string keyText(const Texts& parts);
/// As `valueText`, but a text of several lines stays so.
std::string entryValueText(const Value& value);

/// `original` with the values of `wanted`, which is a plain text of the experiment. `formerPlaces` gives for
/// each of its runs the place in the original. Where the original is laid out too freely, its comments go
/// above `wanted`.
std::string patchedText(const std::string& original, const std::string& wanted,
                        const std::vector<std::optional<std::size_t>>& formerPlaces);

} // namespace stepscope
