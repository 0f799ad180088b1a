#pragma once

#include "core/io/file_format.h"
#include "core/io/libsvm_reader.h"
#include "core/io/table_reader.h"

#include <variant>

namespace stepscope {

/// A data file as it was read, before any choice of target or features. SparseRows is a symmetric matrix.
struct DataFile {
    std::string name;
    std::variant<LibsvmFile, Table, SparseRows> content;
};

/// Reads a file of any supported format. Throws an input error with file and line.
DataFile readDataFile(const std::filesystem::path& path, const Task& task = Task::unwatched());

FileFormat formatOfFile(const std::filesystem::path& path);

} // namespace stepscope
