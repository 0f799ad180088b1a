#include "core/io/array/matlab5_elements.h"

#include "core/base/unicode.h"

#include <map>

namespace stepscope::matlab5 {
namespace {

constexpr std::uint64_t byteType = 2;
constexpr std::uint64_t arrayType = 14;
constexpr std::uint64_t utf8Type = 16;

NumberType numberTypeOf(std::uint64_t type) {
    using enum NumberType::Kind;
    static const std::map<std::uint64_t, NumberType> types{
        {1, {Signed, 1}},    {2, {Unsigned, 1}},  {3, {Signed, 2}},   {4, {Unsigned, 2}}, {5, {Signed, 4}},
        {6, {Unsigned, 4}},  {7, {Float, 4}},     {9, {Float, 8}},    {12, {Signed, 8}},  {13, {Unsigned, 8}},
        {16, {Unsigned, 1}}, {17, {Unsigned, 2}}, {18, {Unsigned, 4}}};
    if (!types.contains(type))
        failAsCutShort();
    return types.at(type);
}

} // namespace

void ElementReader::skipTo(std::size_t position) {
    if (position < position_ || !source_.skip(position - position_, task_))
        failAsCutShort();
    position_ = position;
}

std::uint64_t ElementReader::word() {
    position_ += 4;
    return unsignedFrom(takeBytes(source_, 4), bigEndian_);
}

ElementReader::Tag ElementReader::tag() {
    task_.throwIfCancelled();
    const std::uint64_t first = word();
    // An element of up to 4 bytes has its size in the upper half of the first word.
    if (const std::size_t size = first >> 16U; size > 0) {
        if (size > 4)
            failAsCutShort();
        return {first & 0xFFFFU, size, position_ + 4};
    }
    const std::size_t size = word();
    return {first, size, position_ + ((size + 7) / 8 * 8)};
}

/// Some writers leave out the padding at the end of a variable.
void ElementReader::skipPadding(const Tag& element) {
    source_.skip(element.end - position_, task_);
    position_ = element.end;
}

std::string ElementReader::bytesOf(const Tag& element) {
    std::string content = takeBytes(source_, element.size);
    position_ += element.size;
    skipPadding(element);
    return content;
}

Vector ElementReader::numbersOf(const Tag& element, NumberType type) {
    type.bigEndian = bigEndian_;
    const std::size_t count = element.size / type.width;
    Vector values = takeNumbers(source_, type, static_cast<double>(count), task_);
    position_ += count * type.width;
    skipPadding(element);
    return values;
}

std::string ElementReader::bytes() {
    return bytesOf(tag());
}

Vector ElementReader::numbers(double flags) {
    const Tag element = tag();
    const NumberType declared = numberTypeOf(element.type);
    const bool tooShort = static_cast<double>(element.size) < flags * static_cast<double>(declared.width);
    return numbersOf(element, tooShort ? numberTypeOf(byteType) : declared);
}

Vector ElementReader::characters(double count) {
    const Tag element = tag();
    if (element.type != utf8Type || static_cast<double>(element.size) == count)
        return numbersOf(element, numberTypeOf(element.type));
    const std::string text = bytesOf(element);
    const std::u32string codes = codePointsOf(text);
    return {codes.begin(), codes.end()};
}

void ElementReader::skipElement() {
    skipPadding(tag());
}

ArrayHead ElementReader::head() {
    static constexpr std::uint32_t complexFlag = 0x800;
    static constexpr std::uint32_t logicalFlag = 0x200;
    const Tag array = tag();
    if (array.type != arrayType)
        failAsCutShort();
    ArrayHead result{.shape = {0, 0}, .end = array.end};
    if (array.size == 0)
        return result;
    const std::uint64_t flags = unsignedFrom(bytes().substr(0, 4), bigEndian_);
    result.kind = static_cast<ArrayClass>(flags & 0xFFU);
    result.complex = (flags & complexFlag) != 0;
    result.logical = (flags & logicalFlag) != 0;
    if (result.kind != ArrayClass::Opaque)
        result.shape = numbers();
    if (result.shape.empty())
        failAsCutShort();
    result.name = bytes();
    if (result.kind == ArrayClass::Opaque)
        skipElement(); // The name of the type system.
    if (result.kind == ArrayClass::Opaque || result.kind == ArrayClass::Object)
        result.className = bytes();
    return result;
}

} // namespace stepscope::matlab5
