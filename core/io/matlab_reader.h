#pragma once

#include "core/base/task.h"
#include "core/io/array_file.h"

#include <filesystem>

namespace stepscope {

/// Any version that matio reads. The fields of a struct are named as "Problem.A". Errors have no place.
ArrayFile readMatlab(const std::filesystem::path& path, const Task& task);

} // namespace stepscope
