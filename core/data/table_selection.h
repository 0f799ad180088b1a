#pragma once

#include "core/data/selection.h"

namespace stepscope {

Selection selectFromTable(const Table& table, const DataFiles& files, const Settings& choices,
                          TargetKind kind, const Task& task);

/// The column that `target` names, or else the one that the file declares, or else the last.
const TableColumn& targetColumn(const Table& table, const Settings& choices);
/// Those that `features` names, or else all that can be used. The target may be null.
std::vector<const TableColumn*> featureColumns(const Table& table, const TableColumn* target,
                                               const Settings& choices);
bool hasTwoLabels(const TableColumn& column);

} // namespace stepscope
