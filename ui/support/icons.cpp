#include "ui/support/widgets.h"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>

#include <functional>

namespace stepscope::ui {
namespace {

/// Paints on a square of 16 units.
class DrawnIcon : public QIconEngine {
public:
    explicit DrawnIcon(std::function<void(QPainter&)> draw) : draw_(std::move(draw)) {}

    [[nodiscard]] QIconEngine* clone() const override { return new DrawnIcon(draw_); }

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QColor colour = QGuiApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::ButtonText);
        const double size = std::min(rect.width(), rect.height());
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->translate(QRectF(rect).center() - QPointF(size, size) / 2);
        painter->scale(size / 16, size / 16);
        painter->setPen(QPen(colour, 1.3, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter->setBrush(colour);
        draw_(*painter);
        painter->restore();
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap result(size);
        result.fill(Qt::transparent);
        QPainter painter(&result);
        paint(&painter, result.rect(), mode, state);
        return result;
    }

private:
    std::function<void(QPainter&)> draw_;
};

void drawGlyph(QPainter& painter, Glyph glyph) {
    const auto lines = [&painter](const QList<QLineF>& list) { painter.drawLines(list); };
    switch (glyph) {
    case Glyph::Play:
        painter.drawPolygon(QPolygonF({{4.5, 3.5}, {12.5, 8}, {4.5, 12.5}}));
        break;
    case Glyph::Pause:
        painter.drawRects(QList<QRectF>{{4.5, 3.5, 1.6, 9}, {9.9, 3.5, 1.6, 9}});
        break;
    case Glyph::Stop:
        painter.drawRect(QRectF(4.5, 4.5, 7, 7));
        break;
    case Glyph::Maximise:
        lines({{9.5, 2.5, 13.5, 2.5},
               {13.5, 2.5, 13.5, 6.5},
               {13.5, 2.5, 9.5, 6.5},
               {2.5, 9.5, 2.5, 13.5},
               {2.5, 13.5, 6.5, 13.5},
               {2.5, 13.5, 6.5, 9.5}});
        break;
    case Glyph::Restore:
        lines({{9.5, 2.5, 9.5, 6.5},
               {9.5, 6.5, 13.5, 6.5},
               {13.5, 2.5, 9.5, 6.5},
               {2.5, 9.5, 6.5, 9.5},
               {6.5, 9.5, 6.5, 13.5},
               {2.5, 13.5, 6.5, 9.5}});
        break;
    case Glyph::Close:
        lines({{4, 4, 12, 12}, {4, 12, 12, 4}});
        break;
    case Glyph::Export:
        lines({{8, 2.5, 8, 10},
               {5, 7, 8, 10},
               {11, 7, 8, 10},
               {2.5, 10.5, 2.5, 13.5},
               {2.5, 13.5, 13.5, 13.5},
               {13.5, 13.5, 13.5, 10.5}});
        break;
    case Glyph::Folder:
        painter.setBrush(Qt::NoBrush);
        painter.drawPolygon(
            QPolygonF({{1.5, 3.5}, {6, 3.5}, {7.5, 5.5}, {14.5, 5.5}, {14.5, 12.5}, {1.5, 12.5}}));
        break;
    case Glyph::Options:
        lines({{2, 3.5, 14, 3.5}, {2, 8, 14, 8}, {2, 12.5, 14, 12.5}});
        for (const QPointF knob : {QPointF(10.5, 3.5), QPointF(5, 8), QPointF(9, 12.5)})
            painter.drawEllipse(knob, 1.3, 1.3);
        break;
    }
}

} // namespace

QIcon glyphIcon(Glyph glyph) {
    return QIcon(new DrawnIcon([glyph](QPainter& painter) { drawGlyph(painter, glyph); }));
}

QIcon swatchIcon(const QColor& colour) {
    return QIcon(new DrawnIcon([colour](QPainter& painter) {
        painter.setPen(QPen(QGuiApplication::palette().color(QPalette::Base), 1));
        painter.setBrush(colour);
        painter.drawRoundedRect(QRectF(2, 2, 12, 12), 3, 3);
    }));
}

} // namespace stepscope::ui
