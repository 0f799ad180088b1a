#pragma once

#include "core/base/task.h"
#include "core/io/array_file.h"
#include "core/io/byte_source.h"

// NumPy's formats, for which Debian has no C++ library. Pickled objects are never looked into. Errors have no
// place.
namespace stepscope {

ArrayFile readNpy(ByteSource& source, const Task& task);
/// Named arrays, or one of SciPy's sparse matrices.
ArrayFile readNpz(const std::filesystem::path& path, const Task& task);

} // namespace stepscope
