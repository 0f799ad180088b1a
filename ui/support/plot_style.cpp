#include "ui/support/plot_style.h"

#include "core/view/figure.h"

#include <QFontInfo>
#include <QPalette>

#include <algorithm>
#include <array>

namespace stepscope::ui {
namespace {

QColor mixed(const QColor& from, const QColor& to, double share) {
    const auto mix = [share](int a, int b) { return static_cast<int>(std::lround(std::lerp(a, b, share))); };
    return {mix(from.red(), to.red()), mix(from.green(), to.green()), mix(from.blue(), to.blue())};
}

} // namespace

PlotStyle PlotStyle::forScreen(const QPalette& palette, const QFont& font) {
    return {palette.color(QPalette::Active, QPalette::Base), palette.color(QPalette::Active, QPalette::Text),
            font, std::max(1.0, QFontInfo(font).pixelSize() / 13.0)};
}

PlotStyle PlotStyle::forExport(ExportStyle kind, double fontPixels, bool serif) {
    // One font everywhere, so that the window and the command line make the same figure.
    QFont font("DejaVu Sans");
    if (serif) {
        font.setFamilies({"CMU Serif", "DejaVu Serif"});
        font.setStyleHint(QFont::Serif);
    }
    font.setPixelSize(static_cast<int>(std::lround(fontPixels)));
    font.setHintingPreference(QFont::PreferNoHinting);
    font.setStyleStrategy(QFont::NoSubpixelAntialias);
    const bool dark = kind == ExportStyle::Dark;
    return {dark ? QColor(0x1E, 0x20, 0x24) : Qt::white,
            dark ? QColor(0xE8, 0xE8, 0xE8) : Qt::black,
            font,
            fontPixels / 15,
            kind == ExportStyle::Print,
            true};
}

QColor PlotStyle::colour(int index) const {
    // After Okabe and Ito, whose colours stay distinct under the common kinds of colour blindness.
    static constexpr std::array<QRgb, paletteSize> onLight{0x0072B2, 0xE08E00, 0x009E73, 0xCC6FA5,
                                                           0x3FA9E0, 0xC85200, 0x6B51D9, 0x8A8A2A};
    static constexpr std::array<QRgb, paletteSize> onDark{0x4BA3E3, 0xF0AC30, 0x2FC79B, 0xE394C0,
                                                          0x9AD8F7, 0xF07B33, 0xA795F5, 0xD6CE52};
    switch (index) {
    case ink::plain:
        return foreground;
    case ink::muted:
        return tint(0.55);
    case ink::alarm:
        return dark() ? QColor(0xFF, 0x6B, 0x6B) : QColor(0xC8, 0x14, 0x28);
    case ink::noValue:
        return tint(0.22);
    case ink::diverged:
        return mixed(background, colour(ink::alarm), 0.16);
    default:
        return QColor::fromRgb((dark() ? onDark : onLight)[static_cast<std::size_t>(index % paletteSize)]);
    }
}

QFont PlotStyle::scaledFont(double factor) const {
    QFont scaled = font;
    scaled.setPixelSize(static_cast<int>(std::lround(QFontInfo(font).pixelSize() * factor)));
    return scaled;
}

QColor PlotStyle::tint(double share) const {
    return mixed(background, foreground, share);
}

QRgb heatColour(double fraction) {
    // Samples of viridis, by van der Walt and Smith.
    static constexpr std::array<QRgb, 9> stops{0xFDE725, 0xADDC30, 0x5EC962, 0x28AE80, 0x21918C,
                                               0x2C728E, 0x3B528B, 0x472D7B, 0x440154};
    const double place = (fraction > 0 ? std::min(fraction, 1.0) : 0) * (stops.size() - 1);
    const auto stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    return mixed(QColor::fromRgb(stops[stop]), QColor::fromRgb(stops[stop + 1]),
                 place - static_cast<double>(stop))
        .rgb();
}

} // namespace stepscope::ui
