#pragma once

#include "core/view/figure.h"

namespace stepscope {

/// In place of a view's key, for all the panes.
inline constexpr std::string_view allPanesKey = "all";

/// Several figures as the panels of one.
struct Panels {
    /// Their titles start with (a), (b) and so on, and they have no legends or notes of their own.
    std::vector<Figure> figures;
    /// The legend and the notes of them all. It has no points.
    Figure shared;
};

/// A run gets the same colour, dashes and markers in each panel. It is known by its name.
Panels panelsOf(std::vector<Figure> figures);

} // namespace stepscope
