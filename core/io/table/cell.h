#pragma once

#include "core/base/text.h"

// What one cell of a table can mean.
namespace stepscope {

/// Empty, NA, NaN, NULL, None and their like.
bool isMissingCell(std::string_view cell);
/// For True and False, in any case.
std::optional<bool> truthOf(std::string_view cell);

/// What a number's spelling says about the file's decimal mark.
enum class Mark {
    None,
    Point,
    Comma,
    /// Thousands are surely set apart by the other mark.
    PointWithGroups,
    CommaWithGroups,
    /// "1.234" and "1,234", whose mark may as well set thousands apart. The value takes it for decimal.
    DoubtfulPoint,
    DoubtfulComma,
};

struct CellNumber {
    double value = 0;
    Mark mark = Mark::None;
    bool percent = false; ///< The value has been divided by 100.
};

/// Takes either decimal mark, grouping, a currency sign, %, and True and False. It may be infinite.
std::optional<CellNumber> numberInCell(std::string_view cell);

} // namespace stepscope
