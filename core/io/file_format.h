#pragma once

#include "core/base/text.h"

namespace stepscope {

enum class FileFormat { Experiment, MatrixMarket, Libsvm, Table };

/// Tells the format from a file's first lines. Its name plays no part.
FileFormat formatOf(const Texts& head);

/// The words of a Matrix Market banner in lower case, or nothing if the line is not one.
std::optional<Texts> matrixMarketBanner(std::string_view line);

} // namespace stepscope
