#pragma once

#include "core/data/selection.h"

// Targets that stand apart from their features: in another array, or in another file.
namespace stepscope {

/// `rows` is how many targets are needed. Both throw an input error in `rhs` or `target`.
TableColumn targetsInArray(const NamedArray& array, const DataFile& file, std::size_t rows,
                           const Settings& choices, Texts& notices, const Task& task);
TableColumn targetsInFile(const DataFile& file, std::size_t rows, const Settings& choices, Texts& notices,
                          const Task& task);

/// Throws an input error in `rhs` if the targets are text.
void requireNumbers(const TableColumn& targets);

/// The column, from 0, that `target` numbers. `usual` is for when it is not given.
std::size_t targetPlace(const Settings& choices, std::size_t columns, std::size_t usual);
Vector columnOf(const SparseRows& rows, std::size_t column);
/// Throws an input error that names the first entry which is infinite, or with `alsoNaN` not finite.
void refuseInfinity(const SparseRows& rows, const DataFile& file, bool alsoNaN);

} // namespace stepscope
