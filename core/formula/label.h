#pragma once

#include "core/base/text.h"

#include <cstdint>

// A label is a user's text, such as a run's name or the title of an axis. It may have mathematics between $
// signs. Only a fixed list of LaTeX's commands is understood, and anything else stays text. So a label can be
// handed to LaTeX or to matplotlib without running anything.
namespace stepscope {

struct MathNode {
    enum class Kind : std::uint8_t {
        Letter,
        Upright,
        Binary,
        Relation,
        Space,
        Row,
        Scripts,  ///< Its parts are the base, the index and the exponent. Each may be an empty row.
        Fraction, ///< Its parts are the top and the bottom.
        Root,
        Accent,
    };

    Kind kind = Kind::Row;
    std::string text;
    std::string command; ///< Empty if `text` is its LaTeX too.
    std::vector<MathNode> parts;

    [[nodiscard]] bool empty() const { return kind == Kind::Row && parts.empty(); }
};

struct LabelPart {
    std::string text; ///< As it was written.
    std::optional<MathNode> maths;
};

std::vector<LabelPart> partsOfLabel(std::string_view label);
/// Splits at the spaces that are not in mathematics.
Texts wordsOfLabel(std::string_view label);

/// Without the $ signs. Both matplotlib and LaTeX without packages accept it.
std::string latexOfMaths(const MathNode& node);
std::string latexOfLabel(std::string_view label);

} // namespace stepscope
