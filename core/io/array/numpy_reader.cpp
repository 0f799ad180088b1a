#include "core/io/array/numpy_reader.h"

#include "core/io/array/scipy_sparse.h"
#include "core/io/stream/archive_reader.h"

#include <algorithm>

namespace stepscope {
namespace {

struct NpzMember {
    std::string folder; ///< Empty, or ending in a slash.
    std::string stem;
    NumpyHeader header;
    PartReader read;
};

NamedArray arrayOfHeader(const std::string& name, const NumpyHeader& header) {
    NamedArray array = arrayOfShape(name, header.shape, header.textLength.has_value());
    if (!header.whyNot.empty())
        array.whyNot = header.whyNot;
    return array;
}

ArrayContent contentOf(NumpyArray array) {
    if (array.header.textLength)
        return std::move(array.labels);
    const NamedArray shape = arrayOfHeader("", array.header);
    return {.rows = denseRowsOf(shape.rows, shape.columns, array.values, array.header.columnsFirst),
            .precision = array.header.type.precision()};
}

/// By its place in the archive, since two members may have the same name.
PartReader readerOfMember(const StoredFile& file, std::size_t wanted) {
    return [file, wanted](const Task& task) {
        NumpyArray array;
        std::size_t place = 0;
        visitArchive(file.path(), task, [&](const std::string&, const BytesPointer& bytes) {
            if (place++ == wanted)
                array = readNumpyArray(*bytes, task);
        });
        return array;
    };
}

std::vector<NpzMember> membersOf(const StoredFile& file, const Task& task) {
    std::vector<NpzMember> members;
    std::size_t place = 0;
    visitArchive(file.path(), task, [&](const std::string& name, const BytesPointer& bytes) {
        PartReader read = readerOfMember(file, place++);
        if (!isNpyMember(name))
            return;
        const std::string path = std::filesystem::path(name).lexically_normal().generic_string();
        NpzMember member{path.substr(0, path.rfind('/') + 1),
                         std::filesystem::path(path).stem().string(),
                         {},
                         std::move(read)};
        try {
            member.header = readNumpyHeader(*bytes);
        } catch (const InputError& error) {
            member.header.whyNot = "cannot be read, because " + error.cause();
        }
        members.push_back(std::move(member));
    });
    return members;
}

/// The members of the sparse matrix in a folder. Empty if the folder holds none.
SparseParts sparsePartsIn(const std::string& folder, const std::vector<NpzMember>& members) {
    SparseParts parts;
    bool formatIsWord = false;
    for (const NpzMember& member : members) {
        if (member.folder != folder || !isSparsePart(member.stem))
            continue;
        parts[member.stem] = member.read;
        if (member.stem == "format")
            formatIsWord = member.header.textLength && member.header.shape.empty();
    }
    const bool indexed =
        std::ranges::any_of(Texts{"indptr", "row", "coords", "offsets"},
                            [&parts](const std::string& name) { return parts.contains(name); });
    return formatIsWord && indexed && parts.contains("shape") ? parts : SparseParts();
}

} // namespace

bool isNpyMember(const std::string& name) {
    return lowered(name).ends_with(".npy") && !likelyDataAmong({name}).empty();
}

ArrayFile readNpy(ByteSource& source, const Task& task) {
    NumpyArray array = readNumpyArray(source, task);
    const NamedArray described = arrayOfHeader("A", array.header);
    return {{described.whyNot.empty() ? NamedArray::holding("A", contentOf(std::move(array))) : described}};
}

ArrayFile readNpz(const StoredFile& file, const Task& task) {
    const std::vector<NpzMember> members = membersOf(file, task);
    ArrayFile result;
    for (const NpzMember& member : members) {
        const SparseParts parts =
            isSparsePart(member.stem) ? sparsePartsIn(member.folder, members) : SparseParts();
        if (parts.empty()) {
            result.arrays.push_back(arrayOfHeader(member.folder + member.stem, member.header));
            result.arrays.back().read = [read = member.read](const Task& reading) {
                return contentOf(read(reading));
            };
        } else if (member.stem == "format") {
            result.arrays.push_back(sparseArrayOf(member.folder + "A", parts, task));
        }
    }
    std::ranges::sort(result.arrays, {}, &NamedArray::name);
    return result;
}

} // namespace stepscope
