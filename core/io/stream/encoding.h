#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace stepscope {

/// Turns text in another encoding into UTF-8, piece by piece.
class Decoder {
public:
    explicit Decoder(const char* encoding, const char* target = "UTF-8");

    /// The text so far. A character split between two pieces is kept for the next call.
    std::string decode(std::string_view bytes);
    [[nodiscard]] bool insideCharacter() const { return !pending_.empty(); }

private:
    std::unique_ptr<void, int (*)(void*)> converter_;
    std::string pending_;
};

/// The UTF-16 or UTF-32 that a file's first bytes show, or null for an encoding of single bytes.
const char* wideEncodingOf(std::string_view start);
bool isUtf8(std::string_view text);

} // namespace stepscope
