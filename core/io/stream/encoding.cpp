#include "core/io/stream/encoding.h"

#include "core/base/unicode.h"

#include <algorithm>

namespace stepscope {
namespace {

/// It stands for bytes that are no character, and can be mistaken for neither a digit nor a missing cell.
constexpr char32_t replacementCharacter = 0xFFFD;

/// Windows-1252 agrees with Unicode, except in these 32 bytes from 0x80 on.
char32_t characterOfWindows1252(unsigned char byte) {
    static constexpr std::u32string_view own = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    static_assert(own.size() == 32);
    return byte >= 0x80 && byte < 0xA0 ? own[byte - 0x80] : byte;
}

} // namespace

char32_t WideDecoder::unitAt(std::size_t place) const {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding_.unitBytes; ++i)
        unit = (unit << 8U) | static_cast<unsigned char>(
                                  pending_[place + (encoding_.bigEndian ? i : encoding_.unitBytes - 1 - i)]);
    return unit;
}

// UTF-16 writes a character above U+FFFF as a unit from D800 on, followed by one from DC00 on. Each has 10 of
// its bits.
std::string WideDecoder::decode(std::string_view bytes) {
    const std::size_t width = encoding_.unitBytes;
    pending_.append(bytes);
    std::string text;
    std::size_t place = 0;
    for (; place + width <= pending_.size(); place += width) {
        char32_t code = unitAt(place);
        if (width == 2 && code >= 0xD800 && code < 0xDC00) {
            if (place + (2 * width) > pending_.size())
                break;
            if (const char32_t low = unitAt(place + width); low >= 0xDC00 && low < 0xE000) {
                code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
                place += width;
            }
        }
        text += utf8Of((code >= 0xD800 && code < 0xE000) || code > 0x10FFFF ? replacementCharacter : code);
    }
    pending_.erase(0, place);
    return text;
}

std::string fromWindows1252(std::string_view bytes) {
    std::string text;
    for (const char byte : bytes)
        text += utf8Of(characterOfWindows1252(static_cast<unsigned char>(byte)));
    return text;
}

std::optional<std::string> toWindows1252(std::string_view utf8) {
    std::string bytes;
    for (const char32_t code : codePointsOf(utf8)) {
        unsigned byte = 0;
        while (byte < 256 && characterOfWindows1252(static_cast<unsigned char>(byte)) != code)
            ++byte;
        if (byte == 256)
            return std::nullopt;
        bytes += static_cast<char>(byte);
    }
    return bytes;
}

std::optional<WideEncoding> wideEncodingOf(std::string_view start) {
    using namespace std::string_view_literals;
    if (start.starts_with("\xFF\xFE\0\0"sv))
        return WideEncoding{4, false};
    if (start.starts_with("\0\0\xFE\xFF"sv))
        return WideEncoding{4, true};
    if (start.starts_with("\xFF\xFE"))
        return WideEncoding{2, false};
    if (start.starts_with("\xFE\xFF"))
        return WideEncoding{2, true};
    // Without a mark, mostly Latin text shows by a zero in every other byte.
    const std::size_t pairs = std::min<std::size_t>(start.size(), 512) / 2;
    std::size_t little = 0;
    std::size_t big = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
        little += start[2 * i] != 0 && start[(2 * i) + 1] == 0 ? 1 : 0;
        big += start[2 * i] == 0 && start[(2 * i) + 1] != 0 ? 1 : 0;
    }
    if (2 * little > pairs)
        return WideEncoding{2, false};
    return 2 * big > pairs ? std::optional(WideEncoding{2, true}) : std::nullopt;
}

bool isUtf8(std::string_view text) {
    for (std::size_t i = 0; i < text.size();) {
        const auto lead = static_cast<unsigned char>(text[i++]);
        if (lead < 0x80)
            continue;
        if (lead < 0xC2 || lead > 0xF4)
            return false;
        for (int following = 1 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0); following > 0;
             --following, ++i)
            if (i == text.size() || (text[i] & 0xC0) != 0x80)
                return false;
    }
    return true;
}

} // namespace stepscope
