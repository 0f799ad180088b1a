// Weka's attribute-relation format, for which Debian has no C++ library.
#include "core/base/input_error.h"
#include "core/io/column_builder.h"
#include "core/io/table_reader.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

struct ArffWord {
    std::string text;
    bool quoted = false;
};

/// Takes the next value off the line. It ends at a comma, a brace, a comment, or unless `spaced` a blank.
ArffWord takeArffWord(const LineReader& lines, std::string_view& rest, bool spaced = false) {
    rest = trimmed(rest);
    ArffWord word{.quoted = rest.starts_with('\'') || rest.starts_with('"')};
    std::size_t end = std::min(rest.find_first_of(spaced ? ",{}%\t" : ",{}%\t "), rest.size());
    if (word.quoted) {
        for (end = 1; end < rest.size() && rest[end] != rest.front(); ++end) {
            end += rest[end] == '\\' && end + 1 < rest.size() ? 1 : 0;
            word.text += rest[end];
        }
        if (end++ == rest.size())
            lines.fail("a quote is never closed; is the file cut short?");
    } else {
        word.text = trimmed(rest.substr(0, end));
    }
    rest = trimmed(rest.substr(end));
    if (rest.starts_with(','))
        rest = trimmed(rest.substr(1));
    if (rest.starts_with('%'))
        rest = {};
    return word;
}

class ArffReader {
public:
    explicit ArffReader(LineReader& lines) : lines_(lines) {}

    Table read() {
        bool inData = false;
        while (const auto line = lines_.next()) {
            std::string_view rest = trimmed(*line);
            if (rest.empty() || rest.starts_with('%'))
                continue;
            if (inData) {
                addRow(rest.starts_with('{') ? sparseRow(rest.substr(1)) : denseRow(rest));
                continue;
            }
            const std::string keyword = lowered(takeWord(rest));
            inData = keyword == "@data";
            if (keyword == "@attribute")
                declare(rest);
            else if (!inData && keyword != "@relation")
                lines_.fail("expected @attribute or @data, but found " + inQuotes(keyword));
        }
        if (table_.rows == 0 || builders_.empty())
            throw InputError::inFile(lines_.name(), 0, "no rows follow @data; is the file cut short?");
        ColumnBuilder::finish(std::move(builders_), names_, ',', table_);
        for (std::size_t i = 0; i < attributes_.size(); ++i)
            table_.columns[i].categorical = attributes_[i].values.size() > 2;
        return std::move(table_);
    }

private:
    struct Attribute {
        bool numeric = true;
        Texts values;      ///< Of a nominal one, sorted.
        std::string usual; ///< What a sparse row leaves out.
    };

    void declare(std::string_view rest) {
        names_.push_back(takeArffWord(lines_, rest).text);
        Attribute& attribute = attributes_.emplace_back(Attribute{.usual = "0"});
        builders_.emplace_back();
        bytes_ += 2 * static_cast<std::size_t>(ColumnBuilder::bytesEach) + (20 * rest.size());
        lines_.noteMemory(bytes_);
        if (!rest.starts_with('{')) {
            const std::string type = lowered(takeArffWord(lines_, rest).text);
            attribute.numeric = type == "numeric" || type == "real" || type == "integer";
            if (!attribute.numeric && type != "string" && type != "date")
                lines_.fail("the type " + inQuotes(type) +
                            " cannot be read; numeric, nominal, string and date can");
            return;
        }
        for (rest = trimmed(rest.substr(1)); !rest.starts_with('}');) {
            if (rest.empty() || rest.starts_with('{'))
                lines_.fail("the list of values is never closed");
            attribute.values.push_back(takeArffWord(lines_, rest, true).text);
        }
        attribute.usual = attribute.values.empty() ? "" : attribute.values.front();
        attribute.numeric = std::ranges::all_of(attribute.values, [](const std::string& value) {
            return truthOf(value) || std::isfinite(parseNumber(value).value_or(infinity));
        });
        std::ranges::sort(attribute.values);
    }

    void refuseWeight(std::string_view rest) const {
        if (!rest.empty())
            lines_.fail("unexpected " + inQuotes(rest) + "; rows with weights cannot be read");
    }

    std::vector<ArffWord> denseRow(std::string_view rest) const {
        const bool commas = rest.find(',') != std::string_view::npos;
        std::vector<ArffWord> row;
        while (!rest.empty() && !rest.starts_with('{') && !rest.starts_with('}') &&
               row.size() <= attributes_.size())
            row.push_back(takeArffWord(lines_, rest, commas));
        if (row.size() != attributes_.size())
            lines_.fail("this row has " + std::string(row.size() < attributes_.size() ? "fewer" : "more") +
                        " values than the " + countText(attributes_.size(), "attribute"));
        refuseWeight(rest);
        return row;
    }

    std::vector<ArffWord> sparseRow(std::string_view rest) const {
        std::vector<ArffWord> row;
        for (const Attribute& attribute : attributes_)
            row.push_back({attribute.usual, true});
        for (rest = trimmed(rest); !rest.starts_with('}');) {
            if (rest.empty())
                lines_.fail("the row is never closed; is the file cut short?");
            const std::string index = takeArffWord(lines_, rest).text;
            const double place = parseNumber(index).value_or(-1);
            if (!(place >= 0 && place < static_cast<double>(row.size())) || place != std::floor(place))
                lines_.fail(inQuotes(index) + " is not the index of an attribute, counted from 0");
            row[static_cast<std::size_t>(place)] = takeArffWord(lines_, rest, true);
        }
        rest = trimmed(rest.substr(1));
        refuseWeight(rest.starts_with('%') ? "" : rest);
        return row;
    }

    void addRow(const std::vector<ArffWord>& row) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            const auto& [text, quoted] = row[i];
            const Attribute& attribute = attributes_[i];
            const bool missing =
                text == "?" && !(quoted && std::ranges::binary_search(attribute.values, text));
            if (!missing && attribute.numeric && attribute.values.empty() && !isMissingCell(text))
                static_cast<void>(lines_.finiteNumber(text));
            if (!missing && !attribute.numeric && !attribute.values.empty() &&
                !std::ranges::binary_search(attribute.values, text))
                lines_.fail(inQuotes(text) + " is not among the values of " + inQuotes(names_[i]));
            bytes_ += 2 * (missing || attribute.numeric ? builders_[i].add(text, lines_.line())
                                                        : builders_[i].addWord(text));
        }
        ++table_.rows;
        lines_.noteMemory(bytes_);
    }

    LineReader& lines_;
    std::vector<Attribute> attributes_;
    Texts names_;
    std::vector<ColumnBuilder> builders_;
    std::size_t bytes_ = 0;
    Table table_;
};

} // namespace

Table readArff(LineReader& lines) {
    return ArffReader(lines).read();
}

} // namespace stepscope
