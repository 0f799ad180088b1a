#include "core/io/data_file.h"

#include "core/base/input_error.h"
#include "core/io/matrix_market_reader.h"

namespace stepscope {

DataFile readDataFile(const std::filesystem::path& path, const Task& task) {
    LineReader lines(path, task);
    switch (formatOf(lines.head())) {
    case FileFormat::MatrixMarket:
        return {lines.name(), readMatrixMarket(lines)};
    case FileFormat::Libsvm:
        return {lines.name(), readLibsvm(lines)};
    case FileFormat::Table:
        return {lines.name(), readTable(lines)};
    case FileFormat::Experiment:
        break;
    }
    throw InputError::inFile(lines.name(), 0, "is an experiment, not a data file");
}

FileFormat formatOfFile(const std::filesystem::path& path) {
    return formatOf(LineReader(path, Task::unwatched()).head());
}

} // namespace stepscope
