#pragma once

#include "core/theorem/theorem.h"
#include "core/theorem/trail.h"

// Numbers, sums and data, as the pages and the scripts of the theorems write them.
namespace stepscope::theorem {

/// No number on a page has more digits, unless a proof needs them.
inline constexpr int pageDigits = 4;

enum class Rounding { Down, Nearest, Up };
/// With so many significant digits.
Rational withDigits(const Rational& value, int digits, Rounding rounding = Rounding::Nearest);
/// The number with the fewest digits between two positive ones.
Rational shortestBetween(double low, double high);
/// Exactly, as a part of a formula: 0.25, or (1/3).
std::string formulaOfNumber(const Rational& value);
/// factor·formula, without a factor 1.
std::string timesFormula(const Rational& factor, const std::string& formula);
/// formula + offset, without an offset 0.
std::string plusNumber(const std::string& formula, const Rational& offset);

/// Writes numbers in LaTeX, and notes whether it had to round any.
class Figures {
public:
    explicit Figures(int digits = pageDigits) : digits_(digits) {}

    std::string of(const Rational& value);
    /// Such as "x - 0.5\,g". An empty sum is 0.
    std::string sum(const std::vector<std::pair<Rational, std::string>>& terms);
    std::string sum(const InBasis<Rational>& vector, const Texts& names);
    /// For a number that the caller may have rounded.
    void noteRounding(bool rounded) { rounded_ = rounded_ || rounded; }
    /// Adds a remark to the page if a number was rounded.
    void confess(Page& page) const;

private:
    int digits_;
    bool rounded_ = false;
};

Passage paragraph(std::string text);
Passage display(Texts lines);
/// The LaTeX of a formula, which may call theta.
std::string latexOfCode(const std::string& code);

// The data of a script is JSON, with every number as text so that it stays exact.
std::string jsonList(const Texts& entries);
std::string jsonText(const std::string& text);
std::string jsonOfNumber(const Rational& number);
std::string jsonOfNumbers(const Rationals& numbers);
std::string jsonOfPasses(const std::vector<PassOf<std::string>>& passes);
std::string jsonOfPasses(const std::vector<PassOf<Rational>>& passes);
/// The named files of resources/proofs as one script, with this data. The last file does the checking.
std::string scriptFrom(const Texts& files, const std::vector<std::pair<std::string, std::string>>& data);

} // namespace stepscope::theorem
