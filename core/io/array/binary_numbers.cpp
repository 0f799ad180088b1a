#include "core/io/array/binary_numbers.h"

#include "core/base/memory.h"
#include "core/base/unicode.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace stepscope {
namespace {

/// From the bytes of a float, the least significant first. Those of 12 and 16 are x86's long double.
double floatFrom(std::string_view bytes) {
    const std::uint64_t bits = unsignedFrom(bytes.substr(0, 8));
    if (bytes.size() == 8)
        return std::bit_cast<double>(bits);
    if (bytes.size() == 4)
        return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const bool half = bytes.size() == 2;
    const std::uint64_t top = half ? bits : unsignedFrom(bytes.substr(8, 2));
    const auto exponent = static_cast<int>(half ? (top >> 10U) & 0x1FU : top & 0x7FFFU);
    const std::uint64_t fraction = half ? bits & 0x3FFU : bits << 1U;
    double size = half ? std::ldexp(static_cast<double>(fraction + (exponent > 0 ? 1024 : 0)),
                                    std::max(exponent, 1) - 25)
                       : std::ldexp(static_cast<double>(bits), exponent - 16446);
    if (exponent == (half ? 0x1F : 0x7FFF))
        size = fraction == 0 ? infinity : notANumber;
    return (top & 0x8000U) != 0 ? -size : size;
}

double numberFrom(std::span<char> item, const NumberType& type) {
    if (type.bigEndian)
        std::ranges::reverse(item);
    const std::string_view bytes(item.data(), item.size());
    if (type.kind == NumberType::Kind::Float)
        return floatFrom(bytes);
    if (type.kind == NumberType::Kind::Unsigned)
        return static_cast<double>(unsignedFrom(bytes));
    const std::size_t spareBits = 64 - (8 * type.width);
    return static_cast<double>(static_cast<std::int64_t>(unsignedFrom(bytes) << spareBits) >> spareBits);
}

} // namespace

double NumberType::precision() const {
    return kind == Kind::Float && width < 8 ? std::ldexp(1.0, width == 4 ? -23 : -10) : epsilon;
}

void failAsCutShort() {
    throw InputError("the file is damaged or cut short");
}

std::string takeBytes(ByteSource& source, std::size_t count) {
    // A piece at a time, so that a wrong count allocates nothing.
    static constexpr std::size_t piece = 1U << 20U;
    std::string bytes;
    while (bytes.size() < count) {
        const std::size_t start = bytes.size();
        if (start == piece)
            requireMemory(2 * static_cast<double>(count), "a text in this file");
        bytes.resize(std::min(count, start + piece));
        if (source.read(std::span(bytes).subspan(start)) != bytes.size() - start)
            failAsCutShort();
    }
    return bytes;
}

std::uint64_t unsignedFrom(std::string_view bytes, bool bigEndian) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
        value = (value << 8U) | static_cast<unsigned char>(bytes[bigEndian ? i : bytes.size() - 1 - i]);
    return value;
}

Vector takeNumbers(ByteSource& source, const NumberType& type, double count, const Task& task) {
    Vector values;
    while (static_cast<double>(values.size()) < count) {
        task.throwIfCancelled();
        task.report(source.fraction());
        const auto items =
            static_cast<std::size_t>(std::min(count - static_cast<double>(values.size()), 5e4));
        std::string bytes = takeBytes(source, items * type.width);
        if (values.empty()) {
            // 8 bytes here, and 12 in the rows that are made of them.
            requireMemory(20 * count, "the array");
            values.reserve(static_cast<std::size_t>(count));
        }
        for (std::size_t i = 0; i < items; ++i)
            values.push_back(numberFrom(std::span(bytes).subspan(i * type.width, type.width), type));
    }
    return values;
}

std::string textOfCodeUnits(std::span<const double> units) {
    static constexpr double highSurrogates = 0xD800;
    static constexpr double lowSurrogates = 0xDC00;
    static constexpr double replacement = 0xFFFD;
    const auto among = [](double unit, double first) { return unit >= first && unit < first + 0x400; };
    std::string text;
    for (std::size_t i = 0; i < units.size(); ++i) {
        double code = units[i];
        if (among(code, highSurrogates) && i + 1 < units.size() && among(units[i + 1], lowSurrogates))
            code = 0x10000 + ((code - highSurrogates) * 0x400) + (units[++i] - lowSurrogates);
        const bool valid =
            code >= 0 && code <= 0x10FFFF && !among(code, highSurrogates) && !among(code, lowSurrogates);
        text += utf8Of(static_cast<char32_t>(valid ? code : replacement));
    }
    return text;
}

} // namespace stepscope
