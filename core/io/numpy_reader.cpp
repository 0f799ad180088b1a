#include "core/io/numpy_reader.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"
#include "core/io/archive_reader.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

namespace stepscope {
namespace {

[[noreturn]] void failAsDamagedArray(const std::string& part) {
    throw InputError("the NumPy data is damaged or cut short: " + part);
}

std::string takeBytes(ByteSource& source, std::size_t count) {
    std::string bytes(count, '\0');
    if (source.read(bytes) != count)
        failAsDamagedArray("it ends early");
    return bytes;
}

std::uint64_t littleEndian(std::string_view bytes) {
    std::uint64_t value = 0;
    for (std::size_t i = bytes.size(); i-- > 0;)
        value = (value << 8U) | static_cast<unsigned char>(bytes[i]);
    return value;
}

/// From the bytes of a float, the least significant first. Those of 12 and 16 are x86's long double.
double floatFrom(std::string_view bytes) {
    const std::uint64_t bits = littleEndian(bytes.substr(0, 8));
    if (bytes.size() == 8)
        return std::bit_cast<double>(bits);
    if (bytes.size() == 4)
        return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const bool half = bytes.size() == 2;
    const std::uint64_t top = half ? bits : littleEndian(bytes.substr(8, 2));
    const auto exponent = static_cast<int>(half ? (top >> 10U) & 0x1FU : top & 0x7FFFU);
    const std::uint64_t fraction = half ? bits & 0x3FFU : bits << 1U;
    double size = half ? std::ldexp(static_cast<double>(fraction + (exponent > 0 ? 1024 : 0)),
                                    std::max(exponent, 1) - 25)
                       : std::ldexp(static_cast<double>(bits), exponent - 16446);
    if (exponent == (half ? 0x1F : 0x7FFF))
        size = fraction == 0 ? infinity : notANumber;
    return (top & 0x8000U) != 0 ? -size : size;
}

struct NumpyArray {
    Vector shape;
    bool columnsFirst = false;
    bool bigEndian = false;
    char kind = 0;
    std::size_t width = 0;
    Vector values;
    std::string text; ///< Of a short string.
    std::string whyNot;

    [[nodiscard]] double valueOf(std::span<char> item) const {
        if (bigEndian)
            std::ranges::reverse(item);
        const std::string_view bytes(item.data(), item.size());
        if (kind == 'f')
            return floatFrom(bytes);
        const std::size_t spare = 64 - (8 * width);
        return kind == 'i'
                   ? static_cast<double>(static_cast<std::int64_t>(littleEndian(bytes) << spare) >> spare)
                   : static_cast<double>(littleEndian(bytes));
    }
    [[nodiscard]] double precision() const {
        return kind == 'f' && width < 8 ? std::ldexp(1.0, width == 4 ? -23 : -10) : epsilon;
    }
};

/// What follows a key of the header, which is a Python dictionary.
std::string_view headerValue(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos)
        failAsDamagedArray("its header has no " + std::string(key));
    return trimmed(header.substr(colon + 1));
}

NumpyArray readNumpyHeader(ByteSource& source) {
    const std::string start = takeBytes(source, 8);
    if (!start.starts_with("\x93NUMPY") || start[6] < 1 || start[6] > 3)
        failAsDamagedArray("it is in no version that is known");
    const std::uint64_t length = littleEndian(takeBytes(source, start[6] == 1 ? 2 : 4));
    if (length > 1'000'000)
        failAsDamagedArray("its header is too long");
    const std::string header = takeBytes(source, length);
    NumpyArray array;
    std::string_view type = headerValue(header, "descr");
    if (type.starts_with('['))
        return {.whyNot = "has named fields; save a plain array of numbers"};
    type = type.substr(0, type.find_first_of("'\"", 1));
    if (type.size() < 3)
        failAsDamagedArray("its header has no type");
    array.bigEndian = type[1] == '>';
    array.kind = type[2];
    const double width = parseNumber(type.substr(3)).value_or(0);
    array.width = width >= 1 && width <= 16 ? static_cast<std::size_t>(width) : 0;
    array.columnsFirst = headerValue(header, "fortran_order").starts_with("True");
    const std::string_view tuple = headerValue(header, "shape");
    std::string sizes(tuple.substr(0, tuple.find(')')));
    std::ranges::replace_if(sizes, [](char c) { return c == '(' || c == ',' || c == 'L'; }, ' ');
    for (std::string_view rest = trimmed(sizes); !rest.empty();)
        if (const double size = array.shape.emplace_back(parseNumber(takeWord(rest)).value_or(-1));
            !(size >= 0 && size < 1e15) || size != std::floor(size))
            failAsDamagedArray("its header has no shape");

    const bool whole = std::string_view("iub").find(array.kind) != std::string_view::npos &&
                       std::has_single_bit(array.width) && array.width <= 8;
    const bool real =
        array.kind == 'f' && array.width > 1 && (std::has_single_bit(array.width) || array.width == 12);
    if (array.kind == 'O')
        array.whyNot = "holds pickled Python objects, which are never loaded; save it with astype(float)";
    else if (array.kind == 'c')
        array.whyNot = "is complex";
    else if (!whole && !real)
        array.whyNot = "does not hold numbers";
    return array;
}

NumpyArray readNumpyArray(ByteSource& source, const Task& task) {
    NumpyArray array = readNumpyHeader(source);
    if (array.shape.empty() && (array.kind == 'S' || array.kind == 'U')) {
        array.text = source.peek(64);
        std::erase(array.text, '\0');
    }
    if (!array.whyNot.empty())
        return array;
    double count = 1;
    for (const double size : array.shape)
        count *= size;
    // The values are read as they come, so that a wrong count allocates nothing.
    while (static_cast<double>(array.values.size()) < count) {
        task.throwIfCancelled();
        task.report(source.fraction());
        const auto items =
            static_cast<std::size_t>(std::min(count - static_cast<double>(array.values.size()), 1e5));
        std::string bytes = takeBytes(source, items * array.width);
        if (array.values.empty()) {
            requireMemory(20 * count, "the array");
            array.values.reserve(static_cast<std::size_t>(count));
        }
        for (std::size_t i = 0; i < items; ++i)
            array.values.push_back(array.valueOf(std::span(bytes).subspan(i * array.width, array.width)));
    }
    if (!source.peek(1).empty())
        failAsDamagedArray("something follows the array");
    return array;
}

NamedArray namedArrayOf(const std::string& name, const NumpyArray& array) {
    if (!array.whyNot.empty())
        return {name, nullptr, array.whyNot};
    if (array.shape.empty() || array.shape.size() > 2 || array.values.empty())
        return {name, nullptr,
                array.values.empty()
                    ? "is empty"
                    : "has " + countText(array.shape.size(), "dimension") + ", not one or two"};
    requireShape(array.shape.front(), array.shape.back());
    const auto rows = static_cast<std::size_t>(array.shape.front());
    const std::size_t columns = array.values.size() / rows;
    const auto at = [&](std::size_t row, std::size_t column) {
        return array.values[array.columnsFirst ? (column * rows) + row : (row * columns) + column];
    };
    return {name, std::make_shared<SparseRows>(denseRowsOf(rows, columns, at)), "", array.precision()};
}

/// What scipy.sparse.save_npz writes.
class SparseParts {
public:
    explicit SparseParts(const std::map<std::string, NumpyArray>& parts)
        : parts_(parts), data_(part("data").values) {
        if (part("shape").values.size() != 2)
            failAsDamagedArray("the sparse matrix has not two dimensions");
        rows_ = part("shape").values[0];
        columns_ = part("shape").values[1];
        requireShape(rows_, columns_);
    }

    NamedArray matrix() {
        const std::string& format = parts_.at("format").text;
        if (format == "coo")
            addCoordinates();
        else if (format == "dia")
            addDiagonals();
        else if (format == "csr" || format == "csc" || format == "bsr")
            addCompressed(format == "csc");
        else
            failAsDamagedArray("the sparse format " + inQuotes(format) + " is not known");
        return {"A",
                std::make_shared<SparseRows>(rowsOfEntries(static_cast<std::size_t>(rows_),
                                                           static_cast<std::size_t>(columns_),
                                                           std::move(entries_))),
                "", part("data").precision()};
    }

private:
    [[nodiscard]] const NumpyArray& part(const std::string& name) const {
        const auto found = parts_.find(name);
        if (found == parts_.end())
            failAsDamagedArray("the sparse matrix has no " + name);
        if (!found->second.whyNot.empty())
            throw InputError("the sparse matrix " + found->second.whyNot);
        return found->second;
    }
    static void require(bool sound) {
        if (!sound)
            failAsDamagedArray("the parts of the sparse matrix do not fit together");
    }
    /// In the order of C, however it is stored.
    [[nodiscard]] double datum(std::size_t index) const {
        const NumpyArray& data = part("data");
        std::size_t stored = 0;
        for (std::size_t axis = data.shape.size(); data.columnsFirst && axis-- > 0;) {
            const auto size = static_cast<std::size_t>(data.shape[axis]);
            stored = (stored * size) + (index % size);
            index /= size;
        }
        return data_[data.columnsFirst ? stored : index];
    }
    void add(double row, double column, double value) {
        require(row >= 0 && row + 1 <= rows_ && column >= 0 && column + 1 <= columns_);
        entries_.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column), value});
    }

    void addCoordinates() {
        const Vector& rows = part("row").values;
        const Vector& columns = part("col").values;
        require(rows.size() == data_.size() && columns.size() == data_.size());
        for (std::size_t i = 0; i < data_.size(); ++i)
            add(rows[i], columns[i], data_[i]);
    }

    void addDiagonals() {
        const Vector& offsets = part("offsets").values;
        require(part("data").shape.size() == 2 &&
                part("data").shape[0] == static_cast<double>(offsets.size()));
        const auto length = static_cast<std::size_t>(part("data").shape[1]);
        for (std::size_t i = 0; i < data_.size(); ++i) {
            const auto column = static_cast<double>(i % length);
            if (const double row = column - offsets[i / length]; row >= 0 && row < rows_ && column < columns_)
                add(row, column, datum(i));
        }
    }

    void addCompressed(bool byColumns) {
        const Vector& starts = part("indptr").values;
        const Vector& indices = part("indices").values;
        const Vector& shape = part("data").shape;
        const auto height = static_cast<std::size_t>(shape.size() == 3 ? shape[1] : 1);
        const auto width = static_cast<std::size_t>(shape.size() == 3 ? shape[2] : 1);
        require(!starts.empty() &&
                static_cast<double>(starts.size() - 1) * static_cast<double>(height) ==
                    (byColumns ? columns_ : rows_) &&
                static_cast<double>(indices.size()) * static_cast<double>(height) *
                        static_cast<double>(width) ==
                    static_cast<double>(data_.size()));
        for (std::size_t line = 0; line + 1 < starts.size(); ++line) {
            require(starts[line] >= 0 && starts[line] <= starts[line + 1] &&
                    starts[line + 1] <= static_cast<double>(indices.size()));
            for (auto i = static_cast<std::size_t>(starts[line]);
                 i < static_cast<std::size_t>(starts[line + 1]); ++i) {
                for (std::size_t cell = 0; cell < height * width; ++cell) {
                    const std::size_t down = (line * height) + (cell / width);
                    const auto outer = static_cast<double>(down);
                    const double inner =
                        (indices[i] * static_cast<double>(width)) + static_cast<double>(cell % width);
                    add(byColumns ? inner : outer, byColumns ? outer : inner,
                        shape.size() == 3 ? datum((i * height * width) + cell) : data_[i]);
                }
            }
        }
    }

    const std::map<std::string, NumpyArray>& parts_;
    const Vector& data_;
    double rows_;
    double columns_;
    std::vector<MatrixEntry> entries_;
};

} // namespace

ArrayFile readNpy(ByteSource& source, const Task& task) {
    return {{namedArrayOf("A", readNumpyArray(source, task))}};
}

ArrayFile readNpz(const std::filesystem::path& path, const Task& task) {
    std::map<std::string, NumpyArray> parts;
    visitArchive(path, task, [&](const std::string& name, const BytesPointer& bytes) {
        parts[std::filesystem::path(name).stem()] = readNumpyArray(*bytes, task);
    });
    if (parts.contains("format") && !parts["format"].text.empty() && parts.contains("shape"))
        return {{SparseParts(parts).matrix()}};
    ArrayFile file;
    for (auto& [name, array] : parts)
        file.arrays.push_back(namedArrayOf(name, std::exchange(array, {})));
    return file;
}

} // namespace stepscope
