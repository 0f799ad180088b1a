#pragma once

#include "core/base/parameter.h"
#include "core/data/dataset.h"
#include "core/io/data_file.h"

// From a file as it was read to the rows and targets that an objective uses.
namespace stepscope {

enum class TargetKind { Real, Binary };

/// `file`, and the keys that choose from it: target, positive, features, standardize and intercept.
Parameters dataFileParameters(TargetKind kind, bool required);

/// Throws an input error in the key that must change.
Dataset selectData(const std::shared_ptr<const DataFile>& file, const Settings& choices, TargetKind kind,
                   const Task& task);

/// The column that `target` names, or else the last.
const TableColumn& targetColumn(const Table& table, const Settings& choices);

} // namespace stepscope
