#include "ui/export/colour_table.h"

#include <algorithm>
#include <span>

namespace stepscope::ui {
namespace {

int colourDistance(QRgb a, QRgb b) {
    const auto square = [](int value) { return value * value; };
    return square(qRed(a) - qRed(b)) + square(qGreen(a) - qGreen(b)) + square(qBlue(a) - qBlue(b));
}

std::span<const QRgb> pixelsOf(const QImage& image, int line) {
    return {reinterpret_cast<const QRgb*>(image.constScanLine(line)),
            static_cast<std::size_t>(image.width())};
}

} // namespace

ColourTable::ColourTable(const std::vector<QImage>& samples, qsizetype most) {
    std::unordered_map<QRgb, std::size_t> counts;
    for (const QImage& image : samples)
        for (int line = 0; line < image.height(); ++line)
            for (const QRgb pixel : pixelsOf(image, line))
                ++counts[pixel];
    std::vector<std::pair<std::size_t, QRgb>> common;
    for (const auto& [colour, count] : counts)
        common.emplace_back(count, colour);
    std::ranges::sort(common, std::greater());
    for (int apart = 16; colours_.empty() || colours_.size() > most; apart += apart / 2) {
        colours_.clear();
        for (const auto& entry : common) {
            if (std::ranges::none_of(colours_,
                                     [&](QRgb taken) { return colourDistance(taken, entry.second) < apart; }))
                colours_.append(entry.second);
            if (colours_.size() > most)
                break;
        }
    }
}

QImage ColourTable::indexed(const QImage& image) {
    QImage result(image.size(), QImage::Format_Indexed8);
    if (result.isNull())
        throw std::bad_alloc();
    result.setColorTable(colours_);
    std::pair<QRgb, uchar> last{colours_.front(), 0};
    for (int line = 0; line < image.height(); ++line) {
        for (uchar* index = result.scanLine(line); const QRgb pixel : pixelsOf(image, line)) {
            if (pixel != last.first) {
                const auto [entry, added] = nearest_.try_emplace(pixel);
                if (added)
                    entry->second = static_cast<uchar>(
                        std::ranges::min_element(
                            colours_, {}, [pixel](QRgb colour) { return colourDistance(colour, pixel); }) -
                        colours_.begin());
                last = *entry;
            }
            *index++ = last.second;
        }
    }
    return result;
}

} // namespace stepscope::ui
