#include "core/base/unicode.h"

#include <bit>

namespace stepscope {

std::string utf8Of(char32_t code) {
    const unsigned following = (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
    std::string text(
        1, static_cast<char>((following == 0 ? 0 : 0xFF80U >> following) | (code >> (6 * following))));
    for (unsigned left = following; left-- > 0;)
        text += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
    return text;
}

std::u32string codePointsOf(std::string_view utf8) {
    std::u32string codes;
    for (std::size_t i = 0; i < utf8.size();) {
        const auto lead = static_cast<unsigned char>(utf8[i++]);
        const int length = std::countl_one(lead);
        char32_t code = lead & (0x7FU >> length);
        int taken = 1;
        for (; taken < length && i < utf8.size() && (utf8[i] & 0xC0) == 0x80; ++taken)
            code = (code << 6U) | (static_cast<unsigned char>(utf8[i++]) & 0x3FU);
        const bool valid = length == 0 || (length >= 2 && length <= 4 && taken == length);
        codes += valid ? code : U'\uFFFD';
    }
    return codes;
}

} // namespace stepscope
