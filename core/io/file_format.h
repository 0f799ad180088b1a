#pragma once

#include "core/base/text.h"

namespace stepscope {

enum class FileFormat { Experiment, MatrixMarket, Libsvm, Table, Arff, HarwellBoeing, OctaveText };

/// Tells the format from a file's first lines. Its name plays no part.
FileFormat formatOf(const Texts& head);

enum class Container { Text, Npy, Matlab4, Matlab5, MatlabHdf5, Zip, Tar };

/// How many bytes `containerOf` wants.
inline constexpr std::size_t magicLength = 512;
/// From the first bytes, decompressed. Throws an input error that says what to do with a format that is known
/// but not read.
Container containerOf(std::string_view magic);

} // namespace stepscope
