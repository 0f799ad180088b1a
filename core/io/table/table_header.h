#pragma once

#include "core/base/text.h"

#include <span>

// Signs by which the rows at the top of a table are told from its data.
namespace stepscope {

enum class Likelihood { Unlikely, Doubtful, Sure };

struct HeaderGuess {
    Likelihood likelihood = Likelihood::Unlikely;
    std::string_view rule; ///< The name of the rule that decided, or empty if none applied.
};

/// Whether a first row with numbers in it names the columns, as years, wavelengths or 0, 1, 2 do. `below` are
/// the next rows; those of another length are passed over.
HeaderGuess numbersAsHeader(const Texts& first, std::span<const Texts> below);
bool looksLikeUnits(const Texts& cells);
/// Whether the rows start with labels of their own, as they do under R's header, which is a cell short.
bool startWithLabels(std::span<const Texts> rows, std::size_t width);

} // namespace stepscope
