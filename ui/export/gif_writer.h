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

    /// An image with indices into those colours.
    void add(const QImage& frame, double seconds);
    void finish();

private:
    TextSink sink_;
    std::string pending_;
    QImage previous_;
    std::unique_ptr<GifFileType, void (*)(GifFileType*)> file_;
};

} // namespace stepscope::ui
