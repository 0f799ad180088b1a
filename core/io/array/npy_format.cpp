#include "core/io/array/npy_format.h"

#include "core/io/stream/encoding.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace stepscope {
namespace {

[[noreturn]] void failAsDamagedArray(const std::string& part) {
    throw InputError("the NumPy data is damaged or cut short: " + part);
}

/// What follows a key of the header, which is a Python dictionary.
std::string_view headerValue(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos)
        failAsDamagedArray("its header has no " + std::string(key));
    return trimmed(header.substr(colon + 1));
}

Vector shapeIn(std::string_view tuple) {
    std::string sizes(tuple.substr(0, tuple.find(')')));
    std::ranges::replace_if(sizes, [](char c) { return c == '(' || c == ',' || c == 'L'; }, ' ');
    Vector shape;
    for (std::string_view rest = trimmed(sizes); !rest.empty();)
        if (const double size = shape.emplace_back(parseNumber(takeWord(rest)).value_or(-1));
            !(size >= 0 && size < 1e15) || size != std::floor(size))
            failAsDamagedArray("its header has no shape");
    return shape;
}

/// From a code such as "<f8": the byte order, the kind and the size.
void setType(NumpyHeader& header, std::string_view code) {
    using Kind = NumberType::Kind;
    const bool bigEndian = code[0] == '>';
    const char kind = code[1];
    const double size = parseNumber(code.substr(2)).value_or(0);
    const std::size_t width = size >= 1 && size <= 1e6 ? static_cast<std::size_t>(size) : 0;
    const bool usualWidth = std::has_single_bit(width) && width <= 8;
    if ((kind == 'i' || kind == 'u' || kind == 'b') && usualWidth) {
        header.type = {kind == 'i' ? Kind::Signed : Kind::Unsigned, width, bigEndian};
    } else if (kind == 'f' && width > 1 && (usualWidth || width == 12 || width == 16)) {
        header.type = {Kind::Float, width, bigEndian};
    } else if ((kind == 'S' || kind == 'U') && width > 0) {
        header.type = {Kind::Unsigned, kind == 'U' ? 4U : 1U, bigEndian};
        header.textLength = width;
    } else if (kind == 'O') {
        header.whyNot =
            "holds pickled Python objects, which are never loaded; save it with astype(float) or astype(str)";
    } else {
        header.whyNot = kind == 'c' ? "is complex" : "does not hold numbers";
    }
}

std::string takeLabel(ByteSource& source, const NumpyHeader& header, const Task& task) {
    if (header.type.width == 1 && isUtf8(source.peek(*header.textLength)))
        return takeBytes(source, *header.textLength);
    return textOfCodeUnits(takeNumbers(source, header.type, static_cast<double>(*header.textLength), task));
}

} // namespace

NumpyHeader readNumpyHeader(ByteSource& source) {
    static constexpr std::size_t longestHeader = 1'000'000;
    const std::string start = takeBytes(source, 8);
    if (!start.starts_with("\x93NUMPY") || start[6] < 1 || start[6] > 3)
        failAsDamagedArray("it is in no version that is known");
    const std::uint64_t length = unsignedFrom(takeBytes(source, start[6] == 1 ? 2 : 4));
    if (length > longestHeader)
        failAsDamagedArray("its header is too long");
    const std::string text = takeBytes(source, length);
    std::string_view type = headerValue(text, "descr");
    if (type.starts_with('['))
        return {.whyNot = "has named fields; save a plain array of numbers"};
    type = type.substr(0, type.find_first_of("'\"", 1));
    if (type.size() < 3)
        failAsDamagedArray("its header has no type");
    NumpyHeader header{.shape = shapeIn(headerValue(text, "shape")),
                       .columnsFirst = headerValue(text, "fortran_order").starts_with("True")};
    setType(header, type.substr(1));
    return header;
}

NumpyArray readNumpyArray(ByteSource& source, const Task& task) {
    NumpyArray array{readNumpyHeader(source)};
    const NumpyHeader& header = array.header;
    if (!header.whyNot.empty())
        return array;
    double count = 1;
    for (const double size : header.shape)
        count *= size;
    if (header.textLength) {
        LabelCollector labels;
        for (std::size_t i = 0; static_cast<double>(i) < count; ++i) {
            task.throwIfCancelled();
            labels.add(takeLabel(source, header, task));
        }
        array.labels = labels.finish();
    } else {
        array.values = takeNumbers(source, header.type, count, task);
    }
    // Reading to the end also makes an archive compare its checksum.
    if (!source.peek(1).empty())
        failAsDamagedArray("something follows the array");
    return array;
}

} // namespace stepscope
