// Duff, Grimes and Lewis, "Users' Guide for the Harwell-Boeing Sparse Matrix Collection" (1992). After a
// header of four or five lines come the columns' starts, the row indices and the values, in Fortran's fixed
// widths.
#include "core/io/array/harwell_boeing_reader.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

/// What a format such as (16I5) or (1P,4D20.12) says.
struct FortranFormat {
    std::size_t perLine = 1;
    std::size_t width = 0;
    int scale = 0;    ///< A number without an exponent is divided by 10 to this power.
    int decimals = 0; ///< A number without a point has this many digits after it.
};

FortranFormat fortranFormatOf(const LineReader& lines, std::string_view text) {
    FortranFormat format;
    int number = 0;
    int* pending = nullptr;
    int width = 0;
    for (const char c : lowered(text) + ")") {
        if (isDigit(c)) {
            number = std::min((10 * number) + (c - '0'), 1000);
            continue;
        }
        if (pending != nullptr)
            *pending = number;
        if (c == 'p')
            format.scale = number;
        else if (width == 0 && number > 0 && c != 'x')
            format.perLine = static_cast<std::size_t>(number);
        const bool letter = width == 0 && std::string_view("iedfgs").find(c) != std::string_view::npos;
        pending = letter ? &width : nullptr;
        if (c == '.')
            pending = &format.decimals;
        number = 0;
    }
    if (width == 0)
        lines.fail("the format " + inQuotes(text) + " is not understood");
    format.width = static_cast<std::size_t>(width);
    return format;
}

/// Those in a line such as "(16I5) (16I5) (5E16.8)".
std::vector<FortranFormat> fortranFormatsIn(const LineReader& lines, std::string_view line) {
    std::vector<FortranFormat> formats;
    for (std::size_t i = 0, start = 0, depth = 0; i < line.size(); ++i) {
        if (line[i] == '(' && depth == 0)
            start = i;
        if (line[i] == ')' && depth == 1)
            formats.push_back(fortranFormatOf(lines, line.substr(start, i + 1 - start)));
        depth += line[i] == '(' ? 1 : 0;
        depth -= line[i] == ')' && depth > 0 ? 1 : 0;
    }
    return formats;
}

double fortranNumber(const LineReader& lines, std::string_view field, const FortranFormat& format) {
    std::string text = lowered(field);
    std::erase(text, ' ');
    // Fortran drops the letter from an exponent of three digits, as in 1.5-100.
    if (const std::size_t sign = text.find_first_of("+-", 1);
        sign != std::string::npos && text.find_first_of("ed") == std::string::npos)
        text.insert(sign, "e");
    const int shift = (text.find_first_of("ed") == std::string::npos ? format.scale : 0) +
                      (text.find('.') == std::string::npos ? format.decimals : 0);
    return lines.finiteNumber(text) / std::pow(10.0, shift);
}

/// A number ends at a blank, or at a minus sign after its exponent.
std::vector<std::string_view> separateNumbersIn(std::string_view line) {
    std::vector<std::string_view> numbers;
    for (std::string_view word = takeWord(line); !word.empty(); word = word.empty() ? takeWord(line) : word) {
        const std::size_t exponent = std::min(word.find_first_of("eEdD"), word.size());
        numbers.push_back(word.substr(0, word.find('-', exponent + 2)));
        word.remove_prefix(numbers.back().size());
    }
    return numbers;
}

Vector takeFortranNumbers(LineReader& lines, const FortranFormat& format, double count) {
    Vector numbers;
    while (static_cast<double>(numbers.size()) < count) {
        const auto line = lines.next();
        if (!line)
            lines.fail("the file is cut short: it has fewer numbers than its header promises");
        const auto wanted = static_cast<std::size_t>(
            std::min(static_cast<double>(format.perLine), count - static_cast<double>(numbers.size())));
        // Numbers may touch, so the widths count. But some writers, SciPy among them, do not keep to them.
        std::vector<std::string_view> fields = separateNumbersIn(*line);
        if (fields.size() != wanted) {
            fields.clear();
            for (std::size_t i = 0; i < wanted; ++i)
                fields.push_back(line->substr(std::min(i * format.width, line->size()), format.width));
        }
        for (const std::string_view field : fields)
            numbers.push_back(fortranNumber(lines, field, format));
        lines.noteMemory(48 * numbers.size());
    }
    return numbers;
}

/// The numbers of a header line, filled up with zeros.
Vector headerNumbers(const LineReader& lines, std::string_view rest) {
    Vector numbers;
    for (rest = trimmed(rest); !rest.empty();)
        numbers.push_back(lines.finiteNumber(takeWord(rest)));
    numbers.resize(5);
    return numbers;
}

} // namespace

/// Its third line starts with a type such as RSA, and its fourth has Fortran's formats.
bool isHarwellBoeing(const Texts& head) {
    if (head.size() < 4 || !trimmed(head[3]).starts_with('('))
        return false;
    const std::string type = lowered(trimmed(head[2]).substr(0, 4));
    return type.size() == 4 && type.find_first_of("rcpiq") == 0 && type.find_first_of("suhzr", 1) == 1 &&
           type.find_first_of("ae", 2) == 2 && isBlank(type[3]);
}

ArrayFile readHarwellBoeing(LineReader& lines) {
    lines.next();
    const bool hasRightSides = headerNumbers(lines, lines.next().value_or(""))[4] > 0;
    std::string_view rest = lines.next().value_or("");
    const std::string type = lowered(takeWord(rest));
    const Vector sizes = headerNumbers(lines, rest);
    if (type.size() != 3 || type[0] == 'c' || type[1] == 'h' || type[1] == 'z' || type[2] == 'e')
        lines.fail("a Harwell-Boeing matrix of the type " + inQuotes(type) +
                   " cannot be read; it must be real, assembled and not skew-symmetric");
    requireSparseShape(sizes[0], sizes[1]);
    const auto rows = static_cast<std::size_t>(sizes[0]);
    const bool pattern = type[0] == 'p' || type[0] == 'q';
    if (type[1] == 's' && sizes[0] != sizes[1])
        lines.fail("the file says symmetric, but the matrix is not square");
    const auto formats = fortranFormatsIn(lines, lines.next().value_or(""));
    if (formats.size() < (pattern ? 2U : 3U))
        lines.fail("a format is missing");
    rest = hasRightSides ? lines.next().value_or("") : "";
    const bool fullRightSides = lowered(takeWord(rest)).starts_with('f');
    const double sideCount = fullRightSides ? headerNumbers(lines, rest)[0] : 0;

    Vector starts = takeFortranNumbers(lines, formats[0], sizes[1] + 1);
    Vector indices = takeFortranNumbers(lines, formats[1], sizes[2]);
    for (Vector* const fromOne : {&starts, &indices})
        for (double& index : *fromOne)
            --index;
    SparseRows matrix = rowsOfCompressedColumns(rows, starts, indices,
                                                pattern ? Vector(indices.size(), 1)
                                                        : takeFortranNumbers(lines, formats[2], sizes[2]));
    ArrayFile file{
        {NamedArray::holding("A", {type[1] == 's' ? withMirrorImages(matrix) : std::move(matrix)})}, true};
    if (sideCount >= 1) {
        const Vector sides = takeFortranNumbers(lines, formats.back(), sideCount * sizes[0]);
        file.arrays.push_back(
            NamedArray::holding("b", {denseRowsOf(rows, sides.size() / rows, sides, true)}));
    }
    return file;
}

} // namespace stepscope
