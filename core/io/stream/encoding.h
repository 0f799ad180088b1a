#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stepscope {

/// UTF-16 or UTF-32.
struct WideEncoding {
    std::size_t unitBytes = 2;
    bool bigEndian = false;
};

/// Turns such text into UTF-8, piece by piece.
class WideDecoder {
public:
    explicit WideDecoder(WideEncoding encoding) : encoding_(encoding) {}

    /// The text so far. A character split between two pieces is kept for the next call.
    std::string decode(std::string_view bytes);
    [[nodiscard]] bool insideCharacter() const { return !pending_.empty(); }

private:
    [[nodiscard]] char32_t unitAt(std::size_t place) const;

    WideEncoding encoding_;
    std::string pending_;
};

std::string fromWindows1252(std::string_view bytes);
/// Nothing if that encoding lacks one of the characters.
std::optional<std::string> toWindows1252(std::string_view utf8);

/// The encoding that a file's first bytes show, or nothing for an encoding of single bytes.
std::optional<WideEncoding> wideEncodingOf(std::string_view start);
bool isUtf8(std::string_view text);

} // namespace stepscope
