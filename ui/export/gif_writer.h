#pragma once

#include "core/io/csv.h"

#include <QImage>

#include <memory>

struct GifFileType;
namespace stepscope::ui {

/// A looping GIF, through giflib. Each frame holds only the pixels that have changed.
class GifWriter {
public:
    /// The last index marks those that have not.
    static constexpr int mostColours = 255;

    GifWriter(TextSink sink, QSize size, const QList<QRgb>& colours);

    /// Whether a frame that ends at this time would last long enough for browsers to show it at its speed.
    [[nodiscard]] bool hasTimeFor(double endSeconds) const;
    /// An image with indices into those colours, shown until this time after the start. Rounding the end and
    /// not the duration keeps the errors from adding up.
    void add(const QImage& frame, double endSeconds);
    void finish();

private:
    TextSink sink_;
    std::string pending_;
    QImage previous_;
    int hundredths_ = 0; ///< When the last frame ends.
    std::unique_ptr<GifFileType, void (*)(GifFileType*)> file_;
};

} // namespace stepscope::ui
