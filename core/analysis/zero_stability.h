#pragma once

#include "core/analysis/limit.h"
#include "core/numerics/geometry.h"

// Whether the method, with no gradient at all, keeps a disturbance bounded. A_n is the companion
// matrix of the α at step n.
namespace stepscope {

enum class ZeroStability { Uniform, EachStart, Unstable, Undecided };

/// From the roots of the limit of ρ, and for those on the circle from how the rows approach it.
ZeroStability zeroStability(const Method& method, const Limit& limit, const Task& task);
std::string verdictKey(ZeroStability verdict);

struct CompanionProducts {
    Path norms;              ///< ‖A_{n+l}⋯A_n‖₂ against l + 1, more sparsely as l grows.
    double bound = infinity; ///< Z(n), their supremum, with the tail extrapolated. NaN if that failed.
};

CompanionProducts companionProducts(const Method& method, std::size_t n, const Task& task);
/// For a method whose verdict is known already.
CompanionProducts companionProducts(const Method& method, std::size_t n, ZeroStability verdict,
                                    const Task& task);

} // namespace stepscope
