#include "core/io/stream/encoding.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <iconv.h>
#include <stdexcept>

namespace stepscope {
namespace {

iconv_t openConverter(const char* encoding, const char* target) {
    iconv_t converter = iconv_open(target, encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        throw std::runtime_error(std::string("this system cannot decode ") + encoding);
    return converter;
}

} // namespace

Decoder::Decoder(const char* encoding, const char* target)
    : converter_(openConverter(encoding, target), iconv_close) {}

std::string Decoder::decode(std::string_view bytes) {
    pending_.append(bytes);
    std::string text(3 * pending_.size(), '\0');
    char* in = pending_.data();
    char* out = text.data();
    std::size_t inLeft = pending_.size();
    std::size_t outLeft = text.size();
    while (iconv(converter_.get(), &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) &&
           errno == EILSEQ) {
        // U+FFFD can be mistaken for neither a digit nor a missing cell.
        out = std::ranges::copy(std::string_view("\xEF\xBF\xBD"), out).out;
        outLeft -= 3;
        ++in;
        --inLeft;
    }
    pending_.erase(0, pending_.size() - inLeft);
    text.resize(text.size() - outLeft);
    return text;
}

const char* wideEncodingOf(std::string_view start) {
    using namespace std::string_view_literals;
    if (start.starts_with("\xFF\xFE\0\0"sv))
        return "UTF-32LE";
    if (start.starts_with("\0\0\xFE\xFF"sv))
        return "UTF-32BE";
    if (start.starts_with("\xFF\xFE"))
        return "UTF-16LE";
    if (start.starts_with("\xFE\xFF"))
        return "UTF-16BE";
    // Without a mark, mostly Latin text shows by a zero in every other byte.
    const std::size_t pairs = std::min<std::size_t>(start.size(), 512) / 2;
    std::size_t little = 0;
    std::size_t big = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
        little += start[2 * i] != 0 && start[(2 * i) + 1] == 0 ? 1 : 0;
        big += start[2 * i] == 0 && start[(2 * i) + 1] != 0 ? 1 : 0;
    }
    if (2 * little > pairs)
        return "UTF-16LE";
    return 2 * big > pairs ? "UTF-16BE" : nullptr;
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
