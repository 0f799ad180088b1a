#pragma once

#include "core/data/dataset.h"

// Generated data. A seed gives the same bits on every machine and thread count, and in every release.
namespace stepscope {

/// Standard normal a_ij rounded to float, and b = Aζ + ε with ζ_j of variance 10 and ε_i of variance 1.
Dataset gaussianData(std::size_t rows, std::size_t columns, std::uint64_t seed, const Task& task);

/// A stand-in for text data: sparse non-negative rows of unit length whose column j has a frequency
/// near 1/(j + 10), labelled ±1 by a hidden plane with noise.
Dataset documentData(std::size_t rows, std::size_t columns, double density, std::uint64_t seed,
                     const Task& task);

} // namespace stepscope
