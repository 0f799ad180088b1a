#pragma once

#include <QImage>

#include <unordered_map>

namespace stepscope::ui {

/// A few colours that stand for all those in some pictures.
class ColourTable {
public:
    /// The most common colours that are not too much alike, so that flat areas keep theirs exactly.
    ColourTable(const std::vector<QImage>& samples, qsizetype most);

    [[nodiscard]] const QList<QRgb>& colours() const { return colours_; }
    /// With the nearest colour for each pixel, and no dithering. The image must be RGB32.
    QImage indexed(const QImage& image);

private:
    QList<QRgb> colours_;
    std::unordered_map<QRgb, uchar> nearest_;
};

} // namespace stepscope::ui
