#pragma once

#include "core/base/text.h"

namespace stepscope {

enum class FileFormat { Experiment, MatrixMarket, Libsvm, Table, Arff, HarwellBoeing };

/// Tells the format from a file's first lines. Its name plays no part.
FileFormat formatOf(const Texts& head);

enum class Container { Text, Npy, Matlab, Zip, Tar };

/// How many bytes `containerOf` wants.
inline constexpr std::size_t magicLength = 512;
/// From the first bytes, decompressed. Throws an input error that says what to do with a format that is known
/// but not read.
Container containerOf(std::string_view magic);

/// The words of a Matrix Market banner in lower case, or nothing if the line is not one.
std::optional<Texts> matrixMarketBanner(std::string_view line);

} // namespace stepscope
