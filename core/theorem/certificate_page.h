#pragma once

#include "core/theorem/certificate.h"
#include "core/theorem/wording.h"

namespace stepscope::theorem {

/// Writes the points of a trail, and the inequalities about them, onto a page.
class TrailWriter {
public:
    /// `vectors` has the LaTeX of the vectors that the trail starts from. `taken` has all names of the user's
    /// that occur on the page. It refers to `trail` and `figures`.
    TrailWriter(const Trail<Rational>& trail, Texts vectors, const Texts& taken, Figures& figures);

    [[nodiscard]] const std::string& nameInBasis(std::size_t place) const { return basis_[place]; }
    [[nodiscard]] std::string slopeOf(std::size_t call) const { return basis_[trail_.freeVectors() + call]; }
    [[nodiscard]] std::string valueOf(std::size_t call) const;
    /// "$name = …$".
    [[nodiscard]] std::string equation(const std::string& name, const Fractions& vector) const;
    /// The same for the point of each call.
    [[nodiscard]] Texts pointEquations() const;

    /// The sentences that define the points, the slopes and the slacks.
    void introduce(Page& page, const Rational& convexity, bool term) const;
    /// With its multipliers, and if it is small, with its matrix.
    void write(Page& page, const Inequality& inequality, const Rationals& certificate) const;

private:
    const Trail<Rational>& trail_;
    Figures& figures_;
    std::string pointLetter_;
    std::string slopeLetter_;
    Texts basis_;
};

/// For a script: a list of [i, j, multiplier], with "*" for the minimiser.
std::string jsonOfMultipliers(const Inequality& inequality, const Rationals& certificate);

} // namespace stepscope::theorem
