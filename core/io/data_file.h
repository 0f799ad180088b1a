#pragma once

#include "core/io/array/array_file.h"
#include "core/io/libsvm_reader.h"
#include "core/io/table/table.h"

#include <variant>

namespace stepscope {

/// A data file as it was read, before any choice of target or features.
struct DataFile {
    std::string name;
    std::variant<LibsvmFile, Table, ArrayFile> content;
};

/// Reads a file of any supported format, which its content tells. `header` is for tables. Throws an input
/// error with file and line.
DataFile readDataFile(const std::filesystem::path& path, const Task& task = Task::unwatched(),
                      std::optional<bool> header = std::nullopt);

bool isExperimentFile(const std::filesystem::path& path);

} // namespace stepscope
