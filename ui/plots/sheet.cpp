#include "ui/plots/sheet.h"

#include "ui/plots/data_painter.h"

#include <QPainter>
#include <QPicture>

namespace stepscope::ui {
namespace {

void replay(QPainter& painter, const QByteArray& recording) {
    QPicture picture;
    picture.setData(recording.constData(), static_cast<uint>(recording.size()));
    painter.save();
    // A picture scales itself to the device's resolution, but here a pixel is to stay a pixel.
    painter.scale(static_cast<double>(picture.logicalDpiX()) / painter.device()->logicalDpiX(),
                  static_cast<double>(picture.logicalDpiY()) / painter.device()->logicalDpiY());
    picture.play(&painter);
    painter.restore();
}

} // namespace

Caption Sheet::captionOf(const Figure& figure) const {
    Caption caption(figure, style, size);
    if (caption.legend().empty())
        caption.centreTitleOver(frame.area);
    return caption;
}

void Sheet::draw(QPainter& painter, const Figure& figure) const {
    painter.fillRect(QRect({}, size), style.background);
    replay(painter, axes);
    painter.save();
    painter.setRenderHint(QPainter::LosslessImageRendering);
    if (figure.heat)
        drawColourBar(painter, frame, style);
    drawData(painter, figure, frame, style);
    painter.restore();
    painter.save();
    texts.draw(painter, frame.area, style);
    captionOf(figure).draw(painter);
    painter.restore();
}

} // namespace stepscope::ui
