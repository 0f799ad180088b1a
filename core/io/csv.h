#pragma once

#include "core/base/text.h"

#include <functional>
#include <span>

namespace stepscope {

/// Takes text in pieces, so that a long table never has to be held whole.
using TextSink = std::function<void(std::string_view)>;

/// Text as a CSV cell: quoted where needed, and with an apostrophe in front if a spreadsheet would
/// take it for a formula.
std::string csvText(std::string_view text);

/// Writes rows of a name and numbers. Numbers take the shortest form that reads back exactly; NaN is an empty
/// cell.
class CsvWriter {
public:
    CsvWriter(TextSink sink, const Texts& header);

    void row(const std::string& name, std::span<const double> numbers);
    /// Must be called after the last row.
    void flush();

private:
    TextSink sink_;
    std::string pending_;
    std::string name_;
    std::string nameCell_;
};

} // namespace stepscope
