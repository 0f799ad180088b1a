#pragma once

#include "core/base/parameter.h"
#include "core/data/dataset.h"
#include "core/io/data_file.h"

// From a file as it was read to the rows and targets that an objective uses.
namespace stepscope {

enum class TargetKind { Real, Binary };

using FilePointer = std::shared_ptr<const DataFile>;

/// `file`, and the keys that choose from it.
Parameters dataFileParameters(TargetKind kind, bool required);
/// The key that names an array.
Parameter matrixParameter();

/// A data file, and the one that `rhs` names if that is not an array of the first.
struct DataFiles {
    FilePointer main;
    FilePointer rightSide;
};

/// Throws an input error in the key that must change.
Dataset selectData(const DataFiles& files, const Settings& choices, TargetKind kind, const Task& task);

/// Rows and targets before labels are made ±1 and features are transformed.
struct Selection {
    std::shared_ptr<const SparseRows> rows;
    Vector targets;
    Texts words; ///< If there are any, the targets are places among them.
    Texts notices;
    std::string advice;         ///< Other columns that would do as a binary target.
    double precision = epsilon; ///< Of the type that the rows were stored in.
};

Selection selectRows(const DataFiles& files, const Settings& choices, TargetKind kind, const Task& task);

/// The number in "3", or in "column 3", which is what a table calls a column without a name.
std::optional<double> columnNumber(std::string_view text);
/// The places of the features that `features` numbers from `first`. Throws an input error in that key.
std::vector<std::size_t> numberedFeatures(const Settings& choices, std::size_t first, std::size_t count);

} // namespace stepscope
