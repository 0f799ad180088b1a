#include "core/io/array/hdf5_access.h"

#include "core/base/memory.h"
#include "core/base/text.h"
#include "core/io/array/binary_numbers.h"

#include <algorithm>
#include <numeric>

namespace stepscope {
namespace {

using Hdf5Sizes = std::vector<hsize_t>;

/// Deflate shrinks data by at most 1032 to 1. This leaves room for a second filter that packs the bits.
constexpr double bestCompression = 1032 * 64;
/// Parts of an array that were never written hold a fill value and take no room, so a tiny file can claim a
/// huge array. This many entries may always be unwritten.
constexpr double freeFillEntries = 4e6;
/// For each entry that is stored, this many more may be unwritten.
constexpr double fillPerStoredEntry = 16;
/// One call of the library reads about so many entries, from at most so many chunks.
constexpr hsize_t entriesPerRead = 1U << 20U;
constexpr hsize_t chunksPerRead = 256;

double productOfSizes(const Hdf5Sizes& sizes) {
    return std::accumulate(sizes.begin(), sizes.end(), 1.0,
                           [](double product, hsize_t size) { return product * static_cast<double>(size); });
}

/// Empty if the dataset is stored in one piece.
Hdf5Sizes chunkOf(hid_t dataset, std::size_t rank) {
    const Hdf5Id creation(H5Dget_create_plist(dataset));
    if (H5Pget_layout(creation) != H5D_CHUNKED)
        return {};
    Hdf5Sizes chunk(rank);
    requireHdf5(rank > 0 &&
                H5Pget_chunk(creation, static_cast<int>(rank), chunk.data()) == static_cast<int>(rank) &&
                productOfSizes(chunk) > 0);
    return chunk;
}

void requireStored(hid_t dataset, const Hdf5Sizes& sizes, const Hdf5Sizes& chunk) {
    static constexpr double widestEntry = 16;
    const double count = productOfSizes(sizes);
    const auto width = static_cast<double>(H5Tget_size(Hdf5Id(H5Dget_type(dataset))));
    const auto bytes = static_cast<double>(H5Dget_storage_size(dataset));
    requireHdf5(width > 0 && width <= widestEntry && bytes <= sizeOfHdf5File(dataset));
    double stored = bytes / width;
    if (chunk.empty()) {
        requireHdf5(bytes == 0 || stored == count);
    } else if (bytes > 0) {
        hsize_t chunks = 0;
        requireHdf5(H5Dget_num_chunks(dataset, Hdf5Id(H5Dget_space(dataset)), &chunks) >= 0);
        const bool filtered = H5Pget_nfilters(Hdf5Id(H5Dget_create_plist(dataset))) > 0;
        stored = static_cast<double>(chunks) * productOfSizes(chunk);
        requireHdf5(stored * width <= bytes * (filtered ? bestCompression : 1));
        // The library unpacks a chunk as a whole.
        requireMemory(2 * width * productOfSizes(chunk), "the array");
    }
    if (count > freeFillEntries + (fillPerStoredEntry * stored))
        throw InputError("the file is damaged, or the array was never filled in: it should have " +
                         countText(static_cast<std::size_t>(count), "value") +
                         ", but the file stores at most " + countText(static_cast<std::size_t>(stored)));
}

/// The block that one call reads. It is made of whole chunks, so that none is unpacked twice.
Hdf5Sizes blockOf(const Hdf5Sizes& sizes, const Hdf5Sizes& chunk) {
    Hdf5Sizes block = chunk.empty() ? Hdf5Sizes(sizes.size(), 1) : chunk;
    auto room = static_cast<hsize_t>(entriesPerRead / productOfSizes(block));
    room = chunk.empty() ? room : std::min(room, chunksPerRead);
    for (std::size_t axis = sizes.size(); axis-- > 0;) {
        const hsize_t pieces = std::max<hsize_t>(1, std::min(room, ((sizes[axis] - 1) / block[axis]) + 1));
        block[axis] *= pieces;
        room /= pieces;
    }
    return block;
}

/// Returns false after the last block.
bool moveToNextBlock(Hdf5Sizes& corner, const Hdf5Sizes& block, const Hdf5Sizes& sizes) {
    for (std::size_t axis = sizes.size(); axis-- > 0;) {
        corner[axis] += block[axis];
        if (corner[axis] < sizes[axis])
            return true;
        corner[axis] = 0;
    }
    return false;
}

template <class Entry>
std::vector<Entry> entriesOfDataset(hid_t dataset, hid_t type, const Task& task) {
    const Hdf5Sizes sizes = sizesOfDataset(dataset);
    const Hdf5Id space(H5Dget_space(dataset));
    const double count = productOfSizes(sizes);
    if (count == 0 || H5Sget_simple_extent_type(space) == H5S_NULL)
        return {};
    requireMemory(20 * count, "the array");
    const Hdf5Sizes chunk = chunkOf(dataset, sizes.size());
    requireStored(dataset, sizes, chunk);
    std::vector<Entry> entries;
    entries.reserve(static_cast<std::size_t>(count));
    while (entries.size() < static_cast<std::size_t>(count)) {
        task.throwIfCancelled();
        entries.resize(
            std::min<std::size_t>(entries.size() + entriesPerRead, static_cast<std::size_t>(count)));
    }
    const Hdf5Sizes block = blockOf(sizes, chunk);
    Hdf5Sizes corner(sizes.size());
    Hdf5Sizes extent(sizes.size());
    for (bool more = true; more; more = moveToNextBlock(corner, block, sizes)) {
        task.throwIfCancelled();
        for (std::size_t axis = 0; axis < sizes.size(); ++axis)
            extent[axis] = std::min(block[axis], sizes[axis] - corner[axis]);
        if (!sizes.empty())
            requireHdf5(H5Sselect_hyperslab(space, H5S_SELECT_SET, corner.data(), nullptr, extent.data(),
                                            nullptr) >= 0);
        requireHdf5(H5Dread(dataset, type, space, space, H5P_DEFAULT, entries.data()) >= 0);
    }
    return entries;
}

} // namespace

void requireHdf5(bool succeeded) {
    if (!succeeded)
        failAsCutShort();
}

void withHdf5File(const StoredFile& file, const Task& task, const std::function<void(hid_t)>& use) {
    static std::timed_mutex mutex;
    std::unique_lock lock(mutex, std::defer_lock);
    while (!lock.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(20)))
        task.throwIfCancelled();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
    // Locking fails on many network drives, and nothing is written.
    H5Pset_file_locking(access, false, true);
    use(Hdf5Id(H5Fopen(file.path().string().c_str(), H5F_ACC_RDONLY, access)));
}

double sizeOfHdf5File(hid_t object) {
    hsize_t size = 0;
    requireHdf5(H5Fget_filesize(Hdf5Id(H5Iget_file_id(object)), &size) >= 0);
    return static_cast<double>(size);
}

hid_t openHdf5Member(hid_t group, const std::string& path) {
    // Asking about a link already follows those before it, so they are checked from the first.
    for (std::size_t end = 0; end != std::string::npos;) {
        end = path.find('/', end + 1);
        H5L_info_t link{};
        requireHdf5(H5Lget_info(group, path.substr(0, end).c_str(), &link, H5P_DEFAULT) >= 0);
        if (link.type != H5L_TYPE_HARD)
            throw InputError(std::string("it is a link to another ") +
                             (link.type == H5L_TYPE_SOFT ? "array" : "file") +
                             ", and links are not followed");
    }
    const Hdf5Id object(H5Oopen(group, path.c_str(), H5P_DEFAULT));
    refuseOutsideValues(object);
    H5Iinc_ref(object);
    return object;
}

void refuseOutsideValues(hid_t object) {
    if (H5Iget_type(object) != H5I_DATASET)
        return;
    const Hdf5Id creation(H5Dget_create_plist(object));
    if (H5Pget_layout(creation) == H5D_VIRTUAL)
        throw InputError(
            "it is a virtual dataset, whose values are stored elsewhere; save them in this file");
    if (H5Pget_external_count(creation) != 0)
        throw InputError("its values are stored in another file (external storage); save them in this file");
}

Hdf5Sizes sizesOfDataset(hid_t dataset) {
    const Hdf5Id space(H5Dget_space(dataset));
    const int rank = H5Sget_simple_extent_ndims(space);
    requireHdf5(rank >= 0 && rank <= H5S_MAX_RANK);
    Hdf5Sizes sizes(static_cast<std::size_t>(rank));
    Hdf5Sizes limits(sizes.size());
    requireHdf5(H5Sget_simple_extent_dims(space, sizes.data(), limits.data()) >= 0 &&
                std::ranges::equal(sizes, limits, std::less_equal()));
    return sizes;
}

Vector numbersOfDataset(hid_t dataset, const Task& task) {
    return entriesOfDataset<double>(dataset, H5T_NATIVE_DOUBLE, task);
}

std::vector<hobj_ref_t> referencesOfDataset(hid_t dataset, const Task& task) {
    return entriesOfDataset<hobj_ref_t>(dataset, H5T_STD_REF_OBJ, task);
}

} // namespace stepscope
