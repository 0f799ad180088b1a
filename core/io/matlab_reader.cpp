#include "core/io/matlab_reader.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"
#include "core/io/byte_source.h"

#include <algorithm>
#include <matio.h>
#include <zlib.h>

namespace stepscope {
namespace {

using MatlabVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports through one global function, and the HDF5 below it is not made for threads.
std::timed_mutex matioMutex;
bool matioComplained = false;

void requireSoundMatlab(bool sound) {
    if (!sound || matioComplained)
        throw InputError("the MATLAB file is damaged or cut short");
}

/// matio fills in for a variable that is cut short, and ignores checksums. So walk the elements of version 5
/// first.
void checkElements(const std::filesystem::path& path, const Task& task) {
    const BytesPointer source = ByteSource::open(path);
    std::string chunk(128, '\0');
    requireSoundMatlab(source->read(chunk) == chunk.size());
    const bool bigEndian = chunk[126] == 'M';
    std::vector<Bytef> output(1U << 16U);
    for (std::string tag(8, '\0'); const std::size_t count = source->read(tag);) {
        requireSoundMatlab(count == tag.size());
        const auto word = [&](std::size_t first) {
            std::size_t value = 0;
            for (std::size_t i = 0; i < 4; ++i)
                value = (value << 8U) | static_cast<unsigned char>(tag[first + (bigEndian ? i : 3 - i)]);
            return value;
        };
        z_stream stream{};
        if (inflateInit(&stream) != Z_OK)
            throw std::bad_alloc();
        const std::unique_ptr<z_stream, decltype(&inflateEnd)> ender(&stream, inflateEnd);
        int status = word(0) == MAT_T_COMPRESSED ? Z_OK : Z_STREAM_END;
        for (std::size_t left = word(4); left > 0; left -= chunk.size()) {
            task.throwIfCancelled();
            chunk.resize(std::min(left, output.size()));
            requireSoundMatlab(source->read(chunk) == chunk.size());
            stream.next_in = reinterpret_cast<Bytef*>(chunk.data());
            stream.avail_in = static_cast<uInt>(chunk.size());
            while (status == Z_OK && stream.avail_in > 0) {
                stream.next_out = output.data();
                stream.avail_out = static_cast<uInt>(output.size());
                status = inflate(&stream, Z_NO_FLUSH);
            }
            requireMemory(static_cast<double>(stream.total_out), "a variable of this file");
        }
        requireSoundMatlab(status == Z_STREAM_END);
    }
}

double numberAt(const void* data, matio_types type, std::size_t index) {
    const auto as = [&]<class T>(T) { return static_cast<double>(static_cast<const T*>(data)[index]); };
    switch (type) {
    case MAT_T_DOUBLE:
        return as(double{});
    case MAT_T_SINGLE:
        return as(float{});
    case MAT_T_INT8:
        return as(std::int8_t{});
    case MAT_T_UINT8:
        return as(std::uint8_t{});
    case MAT_T_INT16:
        return as(std::int16_t{});
    case MAT_T_UINT16:
        return as(std::uint16_t{});
    case MAT_T_INT32:
        return as(std::int32_t{});
    case MAT_T_UINT32:
        return as(std::uint32_t{});
    case MAT_T_INT64:
        return as(std::int64_t{});
    default:
        requireSoundMatlab(type == MAT_T_UINT64);
        return as(std::uint64_t{});
    }
}

SparseRows sparseRowsOf(const matvar_t& variable) {
    const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
    requireSoundMatlab(sparse.njc == variable.dims[1] + 1);
    std::vector<MatrixEntry> entries;
    for (std::uint32_t column = 0; column + 1 < sparse.njc; ++column) {
        requireSoundMatlab(sparse.jc[column] <= sparse.jc[column + 1] &&
                           sparse.jc[column + 1] <= std::min(sparse.nir, sparse.ndata));
        for (std::size_t i = sparse.jc[column]; i < sparse.jc[column + 1]; ++i) {
            requireSoundMatlab(sparse.ir[i] < variable.dims[0]);
            entries.push_back({sparse.ir[i], column, numberAt(sparse.data, variable.data_type, i)});
        }
    }
    return rowsOfEntries(variable.dims[0], variable.dims[1], std::move(entries));
}

NamedArray arrayOfVariable(const std::string& name, const matvar_t& variable) {
    if (variable.class_type < MAT_C_SPARSE || variable.class_type > MAT_C_UINT64)
        return {name, nullptr, "does not hold numbers"};
    if (variable.isComplex != 0 || variable.rank != 2)
        return {name, nullptr, variable.isComplex != 0 ? "is complex" : "has more than two dimensions"};
    const std::size_t rows = variable.dims[0];
    const std::size_t columns = variable.dims[1];
    if (rows == 0 || columns == 0)
        return {name, nullptr, "is empty"};
    requireShape(static_cast<double>(rows), static_cast<double>(columns));
    const bool sparse = variable.class_type == MAT_C_SPARSE;
    requireSoundMatlab(variable.data != nullptr &&
                       (sparse || variable.nbytes >= rows * columns * Mat_SizeOf(variable.data_type)));
    const auto at = [&](std::size_t row, std::size_t column) {
        return numberAt(variable.data, variable.data_type, (column * rows) + row);
    };
    return {name,
            std::make_shared<SparseRows>(sparse ? sparseRowsOf(variable) : denseRowsOf(rows, columns, at)),
            "", variable.class_type == MAT_C_SINGLE ? 0x1p-23 : epsilon};
}

/// Calls `visit` for the variable, or for each field if it is one struct.
void forEachField(matvar_t& variable, const std::function<void(const std::string&, const matvar_t&)>& visit) {
    const std::string name = variable.name != nullptr ? variable.name : "";
    if (variable.class_type != MAT_C_STRUCT || variable.rank != 2 ||
        variable.dims[0] * variable.dims[1] != 1 || variable.data == nullptr) {
        visit(name, variable);
        return;
    }
    char* const* const names = Mat_VarGetStructFieldnames(&variable);
    for (unsigned i = 0; names != nullptr && i < Mat_VarGetNumberOfFields(&variable); ++i)
        if (const matvar_t* const field = Mat_VarGetStructFieldByIndex(&variable, i, 0);
            field != nullptr && names[i] != nullptr)
            visit(name + "." + names[i], *field);
}

} // namespace

ArrayFile readMatlab(const std::filesystem::path& path, const Task& task) {
    std::unique_lock lock(matioMutex, std::defer_lock);
    while (!lock.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(20)))
        task.throwIfCancelled();
    matioComplained = false;
    Mat_LogInitFunc("stepscope", [](int level, char*) {
        matioComplained = matioComplained || level <= (MATIO_LOG_LEVEL_CRITICAL);
    });
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> handle(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                              Mat_Close);
    requireSoundMatlab(handle != nullptr);
    if (Mat_GetVersion(handle.get()) == MAT_FT_MAT5)
        checkElements(path, task);
    ArrayFile file;
    while (const MatlabVariable variable{Mat_VarReadNextInfo(handle.get()), Mat_VarFree}) {
        task.throwIfCancelled();
        requireSoundMatlab(variable->dims != nullptr || variable->rank == 0);
        bool wanted = false;
        forEachField(*variable, [&wanted](const std::string& name, const matvar_t& field) {
            double count = field.class_type == MAT_C_SPARSE || field.dims == nullptr ? 0 : 1;
            for (int axis = 0; axis < field.rank && count > 0; ++axis)
                count *= static_cast<double>(field.dims[axis]);
            requireMemory(20 * count, "the array " + inQuotes(name));
            wanted = wanted || (field.class_type >= MAT_C_SPARSE && field.class_type <= MAT_C_UINT64);
        });
        if (wanted)
            requireSoundMatlab(Mat_VarReadDataAll(handle.get(), variable.get()) == 0);
        forEachField(*variable, [&file](const std::string& name, const matvar_t& field) {
            file.arrays.push_back(arrayOfVariable(name, field));
            file.systems = file.systems || name == "Problem.A";
        });
    }
    requireSoundMatlab(true);
    return file;
}

} // namespace stepscope
