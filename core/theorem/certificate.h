#pragma once

#include "core/base/task.h"
#include "core/theorem/trail.h"

// The proofs that a solver finds consist of a few inequalities, which are linear in some unknown numbers. A
// "certificate" is a value for each unknown that makes all of them true.
//
// Each inequality is about the points of a trail, and says that a form is never negative. A form is a sum of
// inner products, plus multiples of the values of f and r at those points. The minimiser * is the origin, and
// f and r are least there, with the value 0. So the form is never negative if its matrix is positive definite
// and no value has a negative factor. What is known about f and r enters as multiples of the "slacks"
//
//     s_ij = f_i − f_j − ⟨g_j, Δx⟩ − (q/2)‖Δx‖² − ‖Δg − qΔx‖²/(2(1 − q))     for two points of f,
//     s_ij = r_i − r_j − ⟨g_j, Δx⟩                                           for two points of r,
//
// where Δx = x_i − x_j, Δg = g_i − g_j and q = m/L. They are never negative (Taylor, Hendrickx and Glineur
// 2017).
namespace stepscope::theorem {

using Fractions = InBasis<Rational>;

struct Form {
    struct Product {
        Rational weight;
        Fractions first;
        Fractions second;
    };

    std::vector<Product> products{};
    std::map<std::size_t, Rational> values{}; ///< By the number of the call.

    static Form squareOf(const Fractions& vector) { return {{{1, vector, vector}}}; }
    static Form valueOf(std::size_t call) { return {.values = {{call, 1}}}; }
    Form& add(const Rational& factor, const Form& other);
};

inline constexpr std::size_t minimiserCall = std::numeric_limits<std::size_t>::max();
Form slackOf(const Trail<Rational>& trail, std::size_t i, std::size_t j, const Rational& convexity);

struct Inequality {
    /// The unknown that multiplies −s_ij.
    struct Multiplier {
        std::size_t unknown = 0;
        std::size_t i = 0;
        std::size_t j = 0;
    };

    std::string claim;                   ///< In LaTeX: the form without its slacks.
    std::map<std::size_t, Form> parts{}; ///< What each unknown multiplies.
    /// If it is not empty, the matrix must vanish in this direction, and be definite only in the others.
    Fractions flat{};
    std::vector<Multiplier> multipliers{};
};

struct Inequalities {
    // The first two unknowns.
    static constexpr std::size_t one = 0;
    static constexpr std::size_t constant = 1; ///< The K of the theorem.

    std::vector<bool> mustBePositive{true, true}; ///< For each unknown. Such a one may also be 0.
    std::vector<Inequality> all{};

    std::size_t addUnknown(bool positive);
    /// Gives the inequality the slacks of all calls up to the last one that it reads, with a multiplier
    /// each. Two calls make a pair only if fewer than `apart` others of their kind lie between them.
    void add(Inequality inequality, const Trail<Rational>& trail, const Rational& convexity,
             std::size_t apart);
};

/// What is left of an inequality when the unknowns have their values.
struct Remainder {
    std::vector<std::size_t> basis; ///< The vectors that occur.
    Rationals matrix;               ///< On those, row after row.
    std::map<std::size_t, Rational> values;
};

Remainder remainderOf(const Inequality& inequality, const Rationals& certificate);
/// Twice the form's matrix times a direction.
Fractions alongDirection(const Form& form, const Fractions& direction);
/// The check, in exact arithmetic and with no use of the solver.
bool certifies(const Rationals& certificate, const Inequalities& system, const Task& task);

} // namespace stepscope::theorem
