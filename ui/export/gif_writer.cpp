#include "ui/export/gif_writer.h"

#include <array>
#include <cmath>
#include <gif_lib.h>
#include <utility>

namespace stepscope::ui {
namespace {

/// In hundredths of a second. Browsers slow down a frame that is shorter.
constexpr int shortestDelay = 2;

int appendBytes(GifFileType* file, const GifByteType* bytes, int count) {
    try {
        static_cast<std::string*>(file->UserData)
            ->append(reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(count));
        return count;
    } catch (const std::exception&) {
        return 0;
    }
}

void checkGif(int status) {
    if (status == GIF_ERROR)
        throw std::runtime_error("the animation cannot be encoded");
}

} // namespace

GifWriter::GifWriter(TextSink sink, QSize size, const QList<QRgb>& colours)
    : sink_(std::move(sink)), file_(EGifOpen(&pending_, appendBytes, nullptr),
                                    [](GifFileType* file) { EGifCloseFile(file, nullptr); }) {
    checkGif(file_ ? GIF_OK : GIF_ERROR);
    std::array<GifColorType, mostColours + 1> entries{};
    for (std::size_t i = 0; const QRgb colour : colours)
        entries.at(i++) = {static_cast<GifByteType>(qRed(colour)), static_cast<GifByteType>(qGreen(colour)),
                           static_cast<GifByteType>(qBlue(colour))};
    const ColorMapObject map{mostColours + 1, 8, false, entries.data()};
    EGifSetGifVersion(file_.get(), true);
    checkGif(EGifPutScreenDesc(file_.get(), size.width(), size.height(), 8, 0, &map));
    static constexpr std::array<GifByteType, 3> forEver{1, 0, 0};
    checkGif(EGifPutExtensionLeader(file_.get(), APPLICATION_EXT_FUNC_CODE));
    checkGif(EGifPutExtensionBlock(file_.get(), 11, "NETSCAPE2.0"));
    checkGif(EGifPutExtensionBlock(file_.get(), forEver.size(), forEver.data()));
    checkGif(EGifPutExtensionTrailer(file_.get()));
}

bool GifWriter::hasTimeFor(double endSeconds) const {
    return std::lround(100 * endSeconds) - hundredths_ >= shortestDelay;
}

void GifWriter::add(const QImage& frame, double endSeconds) {
    const int delay = std::max(static_cast<int>(std::lround(100 * endSeconds)) - hundredths_, shortestDelay);
    hundredths_ += delay;
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false, delay,
                                       previous_.isNull() ? NO_TRANSPARENT_COLOR : mostColours};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    checkGif(EGifPutExtension(file_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
    checkGif(EGifPutImageDesc(file_.get(), 0, 0, frame.width(), frame.height(), false, nullptr));
    for (int line = 0; line < frame.height(); ++line) {
        std::vector<GifPixelType> pixels(frame.constScanLine(line),
                                         frame.constScanLine(line) + frame.width());
        const uchar* const before = previous_.isNull() ? nullptr : previous_.constScanLine(line);
        for (std::size_t i = 0; before != nullptr && i < pixels.size(); ++i)
            pixels[i] = pixels[i] == before[i] ? mostColours : pixels[i];
        checkGif(EGifPutLine(file_.get(), pixels.data(), frame.width()));
    }
    previous_ = frame;
    sink_(std::exchange(pending_, {}));
}

void GifWriter::finish() {
    file_.reset();
    sink_(pending_);
}

} // namespace stepscope::ui
