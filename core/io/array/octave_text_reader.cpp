// Octave's text format. Each variable is some lines of the form "# key: value", and then its values. The
// fields of a struct and the entries of a cell array follow as variables of their own.
#include "core/io/array/binary_numbers.h"
#include "core/io/array/matlab_reader.h"
#include "core/io/stream/line_reader.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stepscope {
namespace {

/// The lines of the file, with one line of look-ahead.
class OctaveLines {
public:
    OctaveLines(const StoredFile& file, const std::string& name, const Task& task)
        : lines_(file.open(), name, task) {
        advance();
    }

    [[nodiscard]] LineReader& reader() { return lines_; }
    [[nodiscard]] bool ended() const { return !line_; }
    void advance() { line_ = lines_.next(); }

    /// Consumes the next line that is not blank if it is "# key: value", and returns the value.
    std::optional<std::string> take(std::string_view key) {
        skipBlankLines();
        const auto value = valueOf(key);
        if (value)
            advance();
        return value;
    }
    [[nodiscard]] bool at(std::string_view key) const { return valueOf(key).has_value(); }
    double takeCount(std::string_view key) { return countIn(take(key).value_or("")); }

    /// Either "# rows:" and "# columns:", or "# ndims:" and a line of sizes. Only in the second case do the
    /// values run down the columns.
    std::pair<Vector, bool> takeShape() {
        if (!take("ndims"))
            return {{takeCount("rows"), takeCount("columns")}, false};
        Vector shape;
        for (std::string_view rest = trimmed(line_.value_or("")); !rest.empty();)
            shape.push_back(countIn(takeWord(rest)));
        advance();
        return {shape, true};
    }

    /// Up to the next variable.
    Vector takeValues() {
        Vector values;
        for (; line_ && !at("name"); advance()) {
            for (std::string_view rest = trimmed(line_->substr(0, line_->find_first_of("#%")));
                 !rest.empty();) {
                const std::string_view word = takeWord(rest);
                const auto number = word == "NA" ? notANumber : parseNumber(word);
                values.push_back(number ? *number : lines_.finiteNumber(word));
            }
            lines_.noteMemory(28 * values.size());
        }
        return values;
    }

    /// One row of a character matrix, which may span lines.
    std::string takeText() {
        const double length = takeCount("length");
        std::string text(line_.value_or(""));
        for (advance(); line_ && static_cast<double>(text.size()) < length; advance())
            text.append("\n").append(*line_);
        return text;
    }

    void skipToVariable() {
        while (line_ && !at("name"))
            advance();
    }

private:
    void skipBlankLines() {
        while (line_ && trimmed(*line_).empty())
            advance();
    }
    [[nodiscard]] std::optional<std::string> valueOf(std::string_view key) const {
        if (!line_ || !(line_->starts_with('#') || line_->starts_with('%')))
            return std::nullopt;
        const std::string_view text = trimmed(line_->substr(1));
        if (!text.starts_with(key) || !text.substr(key.size()).starts_with(':'))
            return std::nullopt;
        return std::string(trimmed(text.substr(key.size() + 1)));
    }
    [[nodiscard]] double countIn(std::string_view word) const {
        const double count = parseNumber(word).value_or(-1);
        if (!(count >= 0 && count < 0x1p53))
            lines_.fail("a size is missing in Octave's text format; is the file cut short?");
        return count;
    }

    LineReader lines_;
    std::optional<std::string_view> line_;
};

/// The lines from "# name:" to the values.
struct OctaveHead {
    enum class Form { Dense, Sparse, Range, Text, Cell, Struct, Other };

    std::string name;
    std::string type;
    Form form = Form::Other;
    Vector shape{1, 1};
    bool columnsFirst = false;
    double count = 0; ///< Of a sparse matrix's entries, or of the variables that belong to this one.
};

OctaveHead takeOctaveHead(OctaveLines& lines) {
    using Form = OctaveHead::Form;
    lines.skipToVariable();
    if (lines.ended())
        lines.reader().fail("a variable is missing; is the file cut short?");
    OctaveHead head{lines.take("name").value_or(""), lines.take("type").value_or("")};
    const auto is = [&head](const char* word) { return head.type.find(word) != std::string::npos; };
    if (is("complex") || is("diagonal") || is("permutation"))
        return head;
    if (is("struct") || is("class")) {
        head.form = is("scalar struct") ? Form::Struct : Form::Other;
        lines.take("classname");
        if (lines.at("ndims"))
            lines.takeShape();
        head.count = lines.takeCount("length");
    } else if (is("string")) {
        if (const auto rows = lines.take("elements")) {
            head.form = Form::Text;
            head.shape = {parseNumber(*rows).value_or(0)};
        }
    } else if (is("matrix") || is("cell")) {
        head.form = is("cell") ? Form::Cell : Form::Dense;
        if (is("sparse")) {
            head.form = Form::Sparse;
            head.count = lines.takeCount("nnz");
        }
        std::tie(head.shape, head.columnsFirst) = lines.takeShape();
        if (head.form == Form::Cell)
            head.count = std::accumulate(head.shape.begin(), head.shape.end(), 1.0, std::multiplies());
    } else if (is("scalar") || is("bool") || is("range")) {
        head.form = is("range") ? Form::Range : Form::Dense;
    } else if (is("function handle")) {
        // An anonymous function is followed by the variables that it has captured.
        while (!lines.ended() && !lines.at("name") && !lines.at("length"))
            lines.advance();
        head.count = lines.at("length") ? lines.takeCount("length") : 0;
    }
    return head;
}

/// Passes over the values of a variable, and the variables that belong to it.
void skipOctaveValues(OctaveLines& lines, OctaveHead head) {
    for (double left = 0;; --left) {
        for (std::size_t row = 0;
             head.form == OctaveHead::Form::Text && static_cast<double>(row) < head.shape[0]; ++row)
            lines.takeText();
        left += head.form == OctaveHead::Form::Sparse ? 0 : head.count;
        if (left < 1)
            return;
        head = takeOctaveHead(lines);
    }
}

ArrayContent takeOctaveLabels(OctaveLines& lines, const OctaveHead& head, const NamedArray& array) {
    LabelCollector labels;
    for (std::size_t i = 0; i < array.length(); ++i) {
        const OctaveHead entry = head.form == OctaveHead::Form::Cell ? takeOctaveHead(lines) : head;
        const bool empty = std::ranges::count(entry.shape, 0) > 0;
        if (!empty &&
            (entry.form != OctaveHead::Form::Text || (entry.shape[0] > 1 && head.form != entry.form)))
            throw InputError("the array " + inQuotes(array.name) + " " + notOnlyText);
        labels.add(empty ? "" : lines.takeText());
    }
    return labels.finish();
}

ArrayContent takeOctaveContent(OctaveLines& lines, const NamedArray& array) {
    const OctaveHead head = takeOctaveHead(lines);
    const auto rows = static_cast<double>(array.rows);
    const auto columns = static_cast<double>(array.columns);
    requireSparseShape(rows, columns);
    if (array.text)
        return takeOctaveLabels(lines, head, array);
    const Vector values = lines.takeValues();
    const bool sparse = head.form == OctaveHead::Form::Sparse;
    const bool range = head.form == OctaveHead::Form::Range;
    if (const double promised = sparse ? 3 * head.count : rows * columns;
        range ? values.size() < 3 : static_cast<double>(values.size()) != promised)
        lines.reader().fail(inQuotes(array.name) + " has " + countText(values.size(), "number") +
                            ", which does not fit its size; is the file cut short?");
    if (range)
        return {denseRowsOf(1, array.columns, [&values](std::size_t, std::size_t i) {
            return values[0] + (static_cast<double>(i) * values[2]);
        })};
    if (!sparse)
        return {.rows = denseRowsOf(array.rows, array.columns, values, head.columnsFirst),
                .precision = head.type.find("float") != std::string::npos
                                 ? std::numeric_limits<float>::epsilon()
                                 : epsilon};
    std::vector<MatrixEntry> entries;
    for (std::size_t i = 0; i < values.size(); i += 3)
        entries.push_back(entryFromOne(values[i], values[i + 1], values[i + 2], array.rows, array.columns));
    return {rowsOfEntries(array.rows, array.columns, std::move(entries))};
}

NamedArray describeOctave(OctaveLines& lines, const OctaveHead& head, const std::string& name) {
    using Form = OctaveHead::Form;
    if (head.form == Form::Other || head.form == Form::Struct)
        return NamedArray::unusable(name, "is of Octave's type " + inQuotes(head.type) +
                                              "; make it a real matrix, and write it with save -v7");
    if (head.form != Form::Range)
        return arrayOfShape(name, head.shape, head.form == Form::Text || head.form == Form::Cell);
    // The first value, the last and the increment. Rounding must not lose the last value.
    static constexpr double roundingAllowance = 4 * epsilon;
    Vector range = lines.takeValues();
    range.resize(3, notANumber);
    return arrayOfShape(name,
                        {1, std::floor((range[1] - range[0]) / range[2] * (1 + roundingAllowance)) + 1});
}

struct OctaveLister {
    const StoredFile& file;
    const std::string& fileName;
    OctaveLines lines;
    ArrayFile result;

    void add(const std::string& prefix, int depth) {
        lines.skipToVariable();
        const std::size_t line = lines.reader().line();
        const OctaveHead head = takeOctaveHead(lines);
        const std::string name = prefix + head.name;
        if (head.form == OctaveHead::Form::Struct && depth < deepestStruct) {
            for (std::size_t field = 0; static_cast<double>(field) < head.count; ++field)
                add(name + ".", depth + 1);
            return;
        }
        const NamedArray array = describeOctave(lines, head, name);
        result.arrays.emplace_back(array).read = [file = file, fileName = fileName, line,
                                                  array](const Task& task) {
            OctaveLines again(file, fileName, task);
            while (!again.ended() && again.reader().line() < line)
                again.advance();
            return takeOctaveContent(again, array);
        };
        skipOctaveValues(lines, head);
    }
};

} // namespace

ArrayFile readOctaveText(const StoredFile& file, const std::string& name, const Task& task) {
    OctaveLister lister{file, name, {file, name, task}};
    for (lister.lines.skipToVariable(); !lister.lines.ended(); lister.lines.skipToVariable())
        lister.add("", 0);
    return std::move(lister.result);
}

} // namespace stepscope
