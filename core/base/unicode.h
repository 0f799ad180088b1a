#pragma once

#include <string>
#include <string_view>

namespace stepscope {

std::string utf8Of(char32_t code);
/// A byte that is not part of valid UTF-8 becomes U+FFFD.
std::u32string codePointsOf(std::string_view utf8);

} // namespace stepscope
