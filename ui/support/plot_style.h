#pragma once

#include "core/view/view_settings.h"

#include <QColor>
#include <QFont>

class QPalette;
namespace stepscope::ui {

/// How a figure looks, on screen or on paper.
struct PlotStyle {
    QColor background;
    QColor foreground;
    QFont font;
    double unit = 1;     ///< Pixels to one step of length: lines, markers and gaps all scale with it.
    bool print = false;  ///< Tell curves apart by dashes and markers too.
    bool vector = false; ///< The result is kept, so spare no effort on it.
    bool notes = true;

    static PlotStyle forScreen(const QPalette& palette, const QFont& font);
    static PlotStyle forExport(ExportStyle kind, double fontPixels, bool serif = false);

    [[nodiscard]] bool dark() const { return background.lightness() < 128; }
    /// For a place in the runs' palette, or one of `ink`.
    [[nodiscard]] QColor colour(int index) const;
    [[nodiscard]] QFont scaledFont(double factor) const;
    /// Between the background, at 0, and the foreground.
    [[nodiscard]] QColor tint(double share) const;
    /// For what is safe or proved.
    [[nodiscard]] QColor goodColour() const {
        return dark() ? QColor(0x4C, 0xD0, 0x9A) : QColor(0x00, 0x78, 0x52);
    }
};

inline constexpr int paletteSize = 8;

/// The heat maps' colours, from good at 0 to bad at 1. Their lightness is monotonic, so they survive
/// greyscale.
QRgb heatColour(double fraction);

} // namespace stepscope::ui
