#include "core/io/matrix_market_reader.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"
#include "core/io/file_format.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace stepscope {
namespace {

struct Header {
    bool coordinate = true;
    bool pattern = false;
    bool symmetric = false;
    std::size_t size = 0;
    double entries = 0; ///< As promised. It is checked, but never sizes anything.
};

/// Filed under its place in the lower triangle, so that the two halves of a pair sort together.
struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    bool upper;
    std::size_t line;
    double value;
};

std::optional<std::string_view> nextContent(LineReader& lines) {
    while (const auto line = lines.next())
        if (const auto text = trimmed(line->substr(0, line->find('%'))); !text.empty())
            return text;
    return std::nullopt;
}

double wholeNumber(const LineReader& lines, std::string_view word, const std::string& what) {
    if (word.empty())
        lines.fail(what + " is missing; is the file cut short?");
    const double number = lines.finiteNumber(word);
    if (number < 0 || number != std::floor(number))
        lines.fail(what + " must be a whole number, but is " + inQuotes(word));
    return number;
}

void requireEnd(const LineReader& lines, std::string_view rest) {
    if (const auto extra = takeWord(rest); !extra.empty())
        lines.fail("unexpected " + inQuotes(extra) + " at the end of the line");
}

Header readBanner(LineReader& lines) {
    std::optional<Texts> words;
    while (!words) {
        const auto line = lines.next();
        if (!line)
            throw InputError::inFile(lines.name(), 1, "the %%MatrixMarket banner is missing");
        words = matrixMarketBanner(*line);
    }
    const auto require = [&](std::size_t place, const Texts& allowed) {
        const std::string word = place < words->size() ? (*words)[place] : "";
        if (word == "complex" || word == "hermitian")
            lines.fail("the matrix is complex; a real symmetric one is needed");
        if (word == "skew-symmetric")
            lines.fail("the matrix is skew-symmetric, not symmetric");
        if (std::ranges::count(allowed, word) == 0)
            lines.fail("the banner has " + (word.empty() ? "nothing" : inQuotes(word)) + " where " +
                       listed(allowed, "or") + " should stand");
        return word;
    };
    require(0, {"matrix"});
    const Header header{.coordinate = require(1, {"coordinate", "array"}) == "coordinate",
                        .pattern = require(2, {"real", "double", "integer", "pattern"}) == "pattern",
                        .symmetric = require(3, {"general", "symmetric"}) == "symmetric"};
    if (header.pattern && !header.coordinate)
        lines.fail("an array cannot be a pattern");
    return header;
}

Header readHeader(LineReader& lines) {
    Header header = readBanner(lines);
    std::string_view rest = nextContent(lines).value_or("");
    const double rows = wholeNumber(lines, takeWord(rest), "the number of rows");
    const double columns = wholeNumber(lines, takeWord(rest), "the number of columns");
    if (rows != columns)
        lines.fail("the matrix is not square: it is " + exactText(rows) + " × " + exactText(columns));
    if (rows < 1 || rows > largestDimension)
        lines.fail("the dimension must be from 1 to " + countText(largestDimension) + ", but is " +
                   exactText(rows));
    header.size = static_cast<std::size_t>(rows);
    if (header.coordinate)
        header.entries = wholeNumber(lines, takeWord(rest), "the number of entries");
    else
        header.entries = header.symmetric ? rows * (rows + 1) / 2 : rows * rows;
    requireEnd(lines, rest);
    return header;
}

std::vector<Entry> readEntries(LineReader& lines, const Header& header) {
    std::vector<Entry> entries;
    double count = 0;
    const auto add = [&](std::size_t row, std::size_t column, std::string_view word) {
        if (++count > header.entries)
            lines.fail("there are more entries than the " + exactText(header.entries) +
                       " that the size line promises");
        if (word.empty())
            lines.fail("the value is missing; is the file cut short?");
        const double value = lines.finiteNumber(word);
        if (value != 0 || header.coordinate)
            entries.push_back({static_cast<std::uint32_t>(std::max(row, column)),
                               static_cast<std::uint32_t>(std::min(row, column)), row < column, lines.line(),
                               value});
    };
    const auto index = [&](std::string_view word, const std::string& what) {
        const double number = wholeNumber(lines, word, what);
        if (number < 1 || number > static_cast<double>(header.size))
            lines.fail(what + " " + exactText(number) + " is outside 1 to " + std::to_string(header.size));
        return static_cast<std::size_t>(number) - 1;
    };

    std::size_t row = 0;
    std::size_t column = 0;
    while (const auto line = nextContent(lines)) {
        std::string_view rest = *line;
        if (header.coordinate) {
            row = index(takeWord(rest), "the row");
            column = index(takeWord(rest), "the column");
            add(row, column, header.pattern ? "1" : takeWord(rest));
            requireEnd(lines, rest);
        } else {
            for (std::string_view word = takeWord(rest); !word.empty(); word = takeWord(rest)) {
                add(row, column, word);
                if (++row < header.size)
                    continue;
                ++column;
                row = header.symmetric ? column : 0;
            }
        }
        lines.noteMemory(entries.size() * sizeof(Entry));
    }
    if (count < header.entries)
        lines.fail("the file is cut short: it has " + exactText(count) + " of the " +
                   exactText(header.entries) + " entries that the size line promises");
    return entries;
}

/// Sums repeated entries and reconciles the two triangles, leaving one entry for each place.
void mergeTriangles(std::vector<Entry>& entries, const Header& header, const std::string& file) {
    std::ranges::sort(entries, {},
                      [](const Entry& entry) { return std::tuple(entry.row, entry.column, entry.line); });
    std::size_t kept = 0;
    for (std::size_t next = 0; next < entries.size();) {
        Entry merged = entries[next];
        std::array<std::optional<double>, 2> halves;
        for (; next < entries.size() && entries[next].row == merged.row &&
               entries[next].column == merged.column;
             ++next) {
            auto& half = halves[entries[next].upper ? 1 : 0];
            half = half.value_or(0) + entries[next].value;
            merged.line = entries[next].line;
        }
        const bool mirrored = header.symmetric || merged.row == merged.column;
        const double lower = halves[0].value_or(mirrored ? halves[1].value_or(0) : 0);
        const double upper = halves[1].value_or(mirrored ? lower : 0);
        if (!std::isfinite(lower) || !std::isfinite(upper))
            throw InputError::inFile(file, merged.line, "repeated entries add up to infinity");
        // A computed matrix may differ from its transpose in the last digits.
        if (std::abs(lower - upper) > 1e-13 * std::max(std::abs(lower), std::abs(upper))) {
            const auto place = [](std::uint32_t i, std::uint32_t j) {
                return "(" + std::to_string(i + 1) + ", " + std::to_string(j + 1) + ") is ";
            };
            throw InputError::inFile(
                file, merged.line,
                std::string(header.symmetric ? "the file says symmetric, but its two triangles disagree: "
                                             : "the matrix is not symmetric: ") +
                    place(merged.row, merged.column) + exactText(lower) + " and " +
                    place(merged.column, merged.row) + exactText(upper));
        }
        merged.value = lower + (upper - lower) / 2;
        if (merged.value != 0)
            entries[kept++] = merged;
    }
    entries.resize(kept);
}

SparseRows bothTriangles(const std::vector<Entry>& entries, std::size_t size) {
    requireMemory(16.0 * static_cast<double>(size) + 24.0 * static_cast<double>(entries.size()),
                  "the matrix");
    SparseRows matrix{.columns = size, .starts = std::vector<std::size_t>(size + 1)};
    const auto forEach = [&entries](const auto& visit) {
        for (const Entry& entry : entries) {
            visit(entry.row, entry.column, entry.value);
            if (entry.row != entry.column)
                visit(entry.column, entry.row, entry.value);
        }
    };
    forEach([&matrix](std::uint32_t row, std::uint32_t, double) { ++matrix.starts[row + 1]; });
    for (std::size_t row = 0; row < size; ++row)
        matrix.starts[row + 1] += matrix.starts[row];
    matrix.indices.resize(matrix.starts.back());
    matrix.values.resize(matrix.starts.back());
    std::vector<std::size_t> next = matrix.starts;
    forEach([&](std::uint32_t row, std::uint32_t column, double value) {
        matrix.indices[next[row]] = column;
        matrix.values[next[row]++] = value;
    });
    return matrix;
}

} // namespace

SparseRows readMatrixMarket(LineReader& lines) {
    const Header header = readHeader(lines);
    std::vector<Entry> entries = readEntries(lines, header);
    mergeTriangles(entries, header, lines.name());
    return bothTriangles(entries, header.size);
}

} // namespace stepscope
