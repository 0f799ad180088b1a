#pragma once

#include "core/base/parameter.h"

// Between a value and what stands in its text field.
namespace stepscope::ui {

std::string fieldText(const Value& value);

/// Nothing for an empty field, which means the default. Text that is not of the parameter's kind comes
/// back as it is, so that the one gate explains what is wrong with it.
std::optional<Value> valueFromField(const Parameter& parameter, std::string_view text);

} // namespace stepscope::ui
