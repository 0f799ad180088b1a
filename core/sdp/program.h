#pragma once

#include "core/base/numbers.h"

#include <optional>

// A semidefinite program:
//
//     maximise    Σ_b ⟨C_b, X_b⟩ + c·v + d·w
//     over        symmetric blocks X_b ⪰ 0,  variables v ≥ 0,  and free variables w,
//     subject to  Σ_b ⟨A_kb, X_b⟩ + B_k·v + F_k·w  ≤ or =  b_k   for each constraint k.
namespace stepscope::sdp {

/// coefficient · X_block[row, column]. An entry off the diagonal counts once, and not again for its mirror
/// image.
struct Entry {
    std::size_t block = 0;
    std::size_t row = 0;
    std::size_t column = 0;
    double coefficient = 0;
};

/// coefficient · the variable with this index.
struct Term {
    std::size_t variable = 0;
    double coefficient = 0;
};

/// weight · (row `row` of the first block) · (vectors[plus] − vectors[minus]). As a matrix it has rank two.
/// The solver is far faster with this than with the same constraint given entry by entry.
struct RankTwo {
    std::size_t row = 0;
    std::size_t plus = 0;
    std::optional<std::size_t> minus;
    double weight = 0;
};

/// Its left side is the sum of all its parts.
struct Constraint {
    RankTwo product;
    std::vector<Entry> entries;
    std::vector<Term> terms; ///< Of v.
    std::vector<Term> freeTerms;
    double bound = 0;
    bool equality = false;
};

/// The solver starts from multiples of the identity, so scale the program to make the entries of its solution
/// at most about 1.
struct Program {
    std::vector<std::size_t> orders; ///< Of the blocks.
    std::vector<Entry> matrixCosts;  ///< C.
    Vector costs;                    ///< c. Its length is the number of variables.
    Vector freeCosts;                ///< d, likewise.
    std::vector<Vector> vectors;     ///< For `RankTwo`. Each is as long as a row of the first block.
    std::vector<Constraint> constraints;
};

} // namespace stepscope::sdp
