#include "core/io/data_file.h"

#include "core/base/input_error.h"
#include "core/io/archive_reader.h"
#include "core/io/file_format.h"
#include "core/io/matlab_reader.h"
#include "core/io/matrix_market_reader.h"
#include "core/io/numpy_reader.h"
#include "core/io/table_reader.h"

#include <algorithm>
#include <map>

namespace stepscope {
namespace {

class DataReader {
public:
    DataReader(const Task& task, std::optional<bool> header) : task_(task), header_(header) {}

    /// `path` is where the bytes can be had again, or empty.
    DataFile read(BytesPointer bytes, const std::string& name, std::filesystem::path path, int depth) {
        const bool packed = isCompressed(*bytes);
        bytes = decompressed(std::move(bytes));
        const Container container = containerOf(bytes->peek(magicLength));
        if (container == Container::Text)
            return readText(LineReader(std::move(bytes), name, task_));
        if (container == Container::Npy)
            return {name, readNpy(*bytes, task_)};
        std::optional<MemoryFile> copy;
        if (path.empty() || (packed && container != Container::Tar)) {
            // HDF5 opens only files that have a name on disk.
            if (container == Container::Matlab && bytes->peek(magicLength).starts_with("MATLAB 7.3"))
                throw InputError("a MATLAB 7.3 file can be read only as a plain file; unpack it first");
            path = copy.emplace(*bytes, task_).path();
        }
        if (container == Container::Matlab)
            return {name, readMatlab(path, task_)};
        return readArchive(path, name, depth);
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
            throw InputError(
                "is in the Harwell-Boeing or Rutherford-Boeing format; fetch its Matrix Market or MATLAB "
                "version, or convert it with scipy.io.hb_read and mmwrite");
        case FileFormat::Experiment:
            break;
        }
        throw InputError("is an experiment, not a data file");
    }

    DataFile readArchive(const std::filesystem::path& path, const std::string& name, int depth) {
        Texts names;
        visitArchive(path, task_,
                     [&names](const std::string& member, const BytesPointer&) { names.push_back(member); });
        if (std::ranges::any_of(names, [](const std::string& member) {
                return member.starts_with("xl/") || member == "[Content_Types].xml";
            }))
            throw InputError("is an Excel workbook; save the sheet as CSV");
        if (std::ranges::count(names, "content.xml") > 0)
            throw InputError("is an OpenDocument spreadsheet; save the sheet as CSV");
        if (!names.empty() &&
            std::ranges::all_of(names, [](const std::string& member) { return member.ends_with(".npy"); }))
            return {name, readNpz(path, task_)};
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
    return inFileNamed(path, [&] {
        return DataReader(task, header)
            .read(ByteSource::open(path), path, std::filesystem::is_regular_file(path, ignored) ? path : "",
                  0);
    });
}

bool isExperimentFile(const std::filesystem::path& path) {
    return inFileNamed(path, [&] {
        BytesPointer bytes = decompressed(ByteSource::open(path));
        return containerOf(bytes->peek(magicLength)) == Container::Text &&
               formatOf(LineReader(std::move(bytes), path, Task::unwatched()).head()) ==
                   FileFormat::Experiment;
    });
}

} // namespace stepscope
