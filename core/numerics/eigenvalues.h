#pragma once

#include "core/base/numbers.h"
#include "core/numerics/evaluation.h"

// Eigenvalues of symmetric maps. Lists are in rising order. To stop early, throw from the map.
namespace stepscope {

/// The largest dimension at which the whole matrix is formed.
inline constexpr std::size_t largestDenseDimension = 1000;

struct EigenBasis {
    Vector values;
    Vector vectors; ///< One after the other.

    [[nodiscard]] std::span<const double> vector(std::size_t index) const {
        return std::span(vectors).subspan(index * values.size(), values.size());
    }
};

/// Empty if the matrix has an entry that is not finite.
Vector allEigenvalues(const LinearMap& map, std::size_t dimension);
EigenBasis eigenBasis(const LinearMap& map, std::size_t dimension);

struct RitzValues {
    Vector values;
    Vector weights; ///< The share of the start vector's squared length near each value.
};

/// Lanczos estimates. The extreme ones settle first. An empty `start` stands for a fixed random one.
RitzValues lanczos(const LinearMap& map, std::size_t dimension, std::size_t steps,
                   std::span<const double> start = {});

} // namespace stepscope
