// MathWorks, "MAT-File Format", level 4. Each variable is five integers, its name, and its values by columns.
#include "core/io/array/binary_numbers.h"
#include "core/io/array/matlab_reader.h"

#include <array>

namespace stepscope {
namespace {

struct Matlab4Header {
    enum class Form { Dense, Text, Sparse };

    std::string name;
    Form form = Form::Dense;
    NumberType type;
    std::size_t rows = 0;
    std::size_t columns = 0;
    bool complex = false;
    std::size_t ownBytes = 0;

    [[nodiscard]] std::size_t valueBytes() const { return rows * columns * type.width * (complex ? 2 : 1); }
};

Matlab4Header readMatlab4Header(ByteSource& source) {
    using Kind = NumberType::Kind;
    static constexpr std::array<NumberType, 6> types{{{Kind::Float, 8},
                                                      {Kind::Float, 4},
                                                      {Kind::Signed, 4},
                                                      {Kind::Signed, 2},
                                                      {Kind::Unsigned, 2},
                                                      {Kind::Unsigned, 1}}};
    const std::string bytes = takeBytes(source, 20);
    // The first integer's decimal digits give the byte order, 0, the type and the form.
    const bool bigEndian = unsignedFrom(bytes.substr(0, 4)) > 99;
    const auto word = [&](std::size_t index) { return unsignedFrom(bytes.substr(4 * index, 4), bigEndian); };
    if (word(0) / 100 != (bigEndian ? 10 : 0) || word(0) / 10 % 10 >= types.size() || word(0) % 10 > 2 ||
        word(1) * word(2) > std::uint64_t{1} << 50U)
        failAsCutShort();
    const std::string name = takeBytes(source, word(4));
    Matlab4Header header{name.substr(0, name.find('\0')),
                         static_cast<Matlab4Header::Form>(word(0) % 10),
                         types.at(word(0) / 10 % 10),
                         word(1),
                         word(2),
                         word(3) != 0,
                         bytes.size() + name.size()};
    header.type.bigEndian = bigEndian;
    return header;
}

/// A sparse matrix is stored as a dense one with the columns row, column and value. Its last row is the
/// shape.
SparseRows rowsOfTriples(const Vector& table, std::size_t rows, std::size_t columns) {
    const std::size_t height = table.size() / 3;
    std::vector<MatrixEntry> entries;
    for (std::size_t i = 0; i + 1 < height; ++i)
        entries.push_back(entryFromOne(table[i], table[height + i], table[(2 * height) + i], rows, columns));
    return rowsOfEntries(rows, columns, std::move(entries));
}

/// Consumes the variable's values.
NamedArray describeMatlab4(ByteSource& source, const Matlab4Header& header, const Task& task) {
    using Form = Matlab4Header::Form;
    Vector shape{static_cast<double>(header.rows), static_cast<double>(header.columns)};
    std::size_t left = header.valueBytes();
    const bool triples = header.form == Form::Sparse && header.columns == 3 && header.rows > 0;
    for (std::size_t axis = 0; triples && axis < 2; ++axis) {
        source.skip((header.rows - 1) * header.type.width, task);
        shape[axis] = takeNumbers(source, header.type, 1, task).front();
        left -= header.rows * header.type.width;
    }
    if (!source.skip(left, task))
        failAsCutShort();
    if (header.complex || (header.form == Form::Sparse && !triples))
        return NamedArray::unusable(header.name, "is complex");
    if (header.form == Form::Text)
        shape.pop_back();
    return arrayOfShape(header.name, shape, header.form == Form::Text);
}

} // namespace

ArrayFile readMatlab4(const StoredFile& file, const Task& task) {
    ArrayFile result;
    const BytesPointer source = file.open();
    for (std::size_t position = 0; !source->peek(1).empty();) {
        const Matlab4Header header = readMatlab4Header(*source);
        position += header.ownBytes;
        NamedArray& array = result.arrays.emplace_back(describeMatlab4(*source, header, task));
        array.read = [file, header, position, rows = array.rows,
                      columns = array.columns](const Task& reading) {
            requireSparseShape(static_cast<double>(rows), static_cast<double>(columns));
            const BytesPointer bytes = file.open();
            bytes->skip(position, reading);
            const Vector values =
                takeNumbers(*bytes, header.type, static_cast<double>(header.rows * header.columns), reading);
            if (header.form == Matlab4Header::Form::Text)
                return labelsOfCharacterMatrix(rows, values);
            return ArrayContent{.rows = header.form == Matlab4Header::Form::Sparse
                                            ? rowsOfTriples(values, rows, columns)
                                            : denseRowsOf(rows, columns, values, true),
                                .precision = header.type.precision()};
        };
        position += header.valueBytes();
    }
    return result;
}

} // namespace stepscope
