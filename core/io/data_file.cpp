// Reads a data file of any format. The layers are removed from the outside in: first compression, then an
// archive, whose member is read in the same way. The content decides the format at each layer, so a file
// called "data.txt" may well be a gzipped MATLAB file.
#include "core/io/data_file.h"

#include "core/base/input_error.h"
#include "core/io/array/harwell_boeing_reader.h"
#include "core/io/array/matlab_reader.h"
#include "core/io/array/matrix_market_reader.h"
#include "core/io/array/numpy_reader.h"
#include "core/io/file_format.h"
#include "core/io/stream/archive_reader.h"
#include "core/io/table/table_reader.h"

#include <algorithm>
#include <map>

namespace stepscope {
namespace {

/// The same bytes again, for looking at the first lines without consuming them.
class PeekedBytes : public ByteSource {
public:
    explicit PeekedBytes(std::string_view bytes) : rest_(bytes) {}

    [[nodiscard]] double fraction() const override { return 0; }

private:
    std::size_t readSome(std::span<char> buffer) override {
        const std::size_t count = rest_.copy(buffer.data(), buffer.size());
        rest_.remove_prefix(count);
        return count;
    }

    std::string_view rest_;
};

bool startsAsOctaveText(ByteSource& bytes, const Task& task) {
    static constexpr std::size_t sampleSize = 1U << 14U;
    const std::string_view start = bytes.peek(sampleSize);
    try {
        const LineReader sample(std::make_unique<PeekedBytes>(start), "", task);
        return formatOf(sample.head()) == FileFormat::OctaveText;
    } catch (const InputError&) {
        return false; // The reader of the whole file reports this, with its line.
    }
}

/// Numbers the arrays that share a name, so that none hides another.
DataFile withArrays(const std::string& name, ArrayFile file) {
    std::map<std::string, std::size_t> total;
    std::map<std::string, std::size_t> seen;
    for (const NamedArray& array : file.arrays)
        ++total[array.name];
    for (NamedArray& array : file.arrays)
        if (total[array.name] > 1)
            array.name += " (" + std::to_string(++seen[array.name]) + ")";
    // That is how the SuiteSparse collection stores a linear system.
    file.systems = total.contains("Problem.A");
    return {name, std::move(file)};
}

class DataReader {
public:
    DataReader(const Task& task, std::optional<bool> header) : task_(task), header_(header) {}

    /// `path` names a file that holds the same bytes. It is empty for a pipe or a member of an archive, which
    /// can be read only once. `depth` counts the archives around the bytes.
    DataFile read(BytesPointer bytes, const std::string& name, const std::filesystem::path& path, int depth) {
        const bool packed = isCompressed(*bytes);
        bytes = decompressed(std::move(bytes));
        const Container container = containerOf(bytes->peek(magicLength));
        if (container == Container::Npy)
            return {name, readNpy(*bytes, task_)};
        if (container == Container::Text && !startsAsOctaveText(*bytes, task_))
            return readText(LineReader(std::move(bytes), name, task_));
        // HDF5 opens only files that have a name on disk.
        if (container == Container::MatlabHdf5 && (packed || path.empty()))
            throw InputError("a MATLAB 7.3 file can be read only as a plain file; unpack it first");
        // A zip archive is read from its end, which a compressed stream does not allow.
        const StoredFile file = path.empty() || (packed && container == Container::Zip)
                                    ? StoredFile(*bytes, task_)
                                    : StoredFile(std::filesystem::absolute(path));
        switch (container) {
        case Container::Text:
            return withArrays(name, readOctaveText(file, name, task_));
        case Container::Matlab4:
            return withArrays(name, readMatlab4(file, task_));
        case Container::Matlab5:
            return withArrays(name, readMatlab5(file, task_));
        case Container::MatlabHdf5:
            return withArrays(name, readMatlabHdf5(file, task_));
        default:
            return readArchive(file, name, depth);
        }
    }

private:
    [[nodiscard]] DataFile readText(LineReader lines) const {
        switch (formatOf(lines.head())) {
        case FileFormat::MatrixMarket:
            return {lines.name(), ArrayFile{{readMatrixMarket(lines)}, true}};
        case FileFormat::Libsvm:
            return {lines.name(), readLibsvm(lines)};
        case FileFormat::Table:
            return {lines.name(), readTable(lines, header_)};
        case FileFormat::Arff:
            return {lines.name(), readArff(lines)};
        case FileFormat::HarwellBoeing:
            return {lines.name(), readHarwellBoeing(lines)};
        case FileFormat::OctaveText:
            throw InputError("is in Octave's text format, after too many comments; write it with save -v7");
        case FileFormat::Experiment:
            break;
        }
        throw InputError("is an experiment, not a data file");
    }

    DataFile readArchive(const StoredFile& archive, const std::string& name, int depth) {
        const std::filesystem::path& path = archive.path();
        Texts names;
        visitArchive(path, task_,
                     [&names](const std::string& member, const BytesPointer&) { names.push_back(member); });
        if (std::ranges::any_of(names, [](const std::string& member) {
                return member.starts_with("xl/") || member == "[Content_Types].xml";
            }))
            throw InputError("is an Excel workbook; save the sheet as CSV");
        if (std::ranges::count(names, "content.xml") > 0)
            throw InputError("is an OpenDocument spreadsheet; save the sheet as CSV");
        if (const Texts likely = likelyDataAmong(names);
            !likely.empty() && std::ranges::all_of(likely, isNpyMember))
            return withArrays(name, readNpz(archive, task_));
        if (depth > 1)
            throw InputError("archives are nested too deeply; unpack it");
        const DataMembers members = dataMembersOf(names);
        std::map<std::string, DataFile> files;
        visitArchive(path, task_, [&](const std::string& member, BytesPointer bytes) {
            const std::string place = name + "/" + member;
            if (member == members.data || member == members.rightSide)
                files[member] =
                    inFileNamed(place, [&] { return read(std::move(bytes), place, {}, depth + 1); });
        });
        DataFile file = std::move(files[members.data]);
        auto* const system = std::get_if<ArrayFile>(&file.content);
        if (const auto* const side = std::get_if<ArrayFile>(&files[members.rightSide].content);
            system != nullptr && side != nullptr && side->arrays.size() == 1)
            system->arrays.emplace_back(side->arrays.front()).name = "b";
        return file;
    }

    const Task& task_;
    std::optional<bool> header_;
};

} // namespace

DataFile readDataFile(const std::filesystem::path& path, const Task& task, std::optional<bool> header) {
    task.report("Reading " + path.filename().string(), 0);
    std::error_code ignored;
    return inFileNamed(path.string(), [&] {
        return DataReader(task, header)
            .read(ByteSource::open(path), path.string(),
                  std::filesystem::is_regular_file(path, ignored) ? path : "", 0);
    });
}

bool isExperimentFile(const std::filesystem::path& path) {
    return inFileNamed(path.string(), [&] {
        BytesPointer bytes = decompressed(ByteSource::open(path));
        return containerOf(bytes->peek(magicLength)) == Container::Text &&
               formatOf(LineReader(std::move(bytes), path.string(), Task::unwatched()).head()) ==
                   FileFormat::Experiment;
    });
}

} // namespace stepscope
