#include "ui/plots/interactive_plot.h"

#include "ui/support/glossary.h"
#include "ui/support/qt_text.h"

#include <QApplication>
#include <QKeyEvent>
#include <QLabel>
#include <QToolTip>

namespace stepscope::ui {
namespace {

double distance(QPointF a, QPointF b) {
    return std::hypot(a.x() - b.x(), a.y() - b.y());
}

bool isUsable(const Axis& axis, const Interval& range) {
    return range.width() > 1e-12 * std::abs(range.centre()) && range.width() > 1e-260 &&
           range.width() < 1e200 && (!axis.logarithmic || range.low > 1e-260);
}

} // namespace

InteractivePlot::InteractivePlot(QWidget* parent) : FigurePlot(parent), readOut_(new QLabel(this)) {
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleDescription(tr("Plus and minus zoom, the arrow keys pan, and 0 resets."));
    readOut_->setObjectName("readOut");
    readOut_->setTextFormat(Qt::PlainText);
    readOut_->setAttribute(Qt::WA_TransparentForMouseEvents);
    readOut_->setAutoFillBackground(true);
    readOut_->setFrameShape(QFrame::StyledPanel);
    readOut_->setMargin(3);
    readOut_->hide();
}

const Handle* InteractivePlot::handleAt(QPointF pixel) const {
    const Handle* nearest = nullptr;
    double reach = 12 * plotStyle().unit;
    for (const Handle& handle : figure()->handles) {
        if (const double away = distance(frame().toPixel(handle.at), pixel); away <= reach) {
            nearest = &handle;
            reach = away;
        }
    }
    return nearest;
}

QString InteractivePlot::readOutAt(QPointF pixel) const {
    Point at = frame().toPoint(pixel);
    std::string name;
    double reach = 14 * plotStyle().unit;
    for (const Series& series : figure()->series) {
        for (const Point& point : series.points) {
            if (series.name.empty())
                break;
            if (const double away = distance(frame().toPixel(point), pixel); away < reach) {
                reach = away;
                at = point;
                name = series.name + "\n";
            }
        }
    }
    const auto line = [](const Axis& axis, double value) {
        return axis.column + " = " + (axis.whole ? exactText(std::round(value)) : roundedText(value, 6));
    };
    std::string text = name + line(frame().x, at.x) + "\n" + line(frame().y, at.y);
    if (const auto& heat = figure()->heat) {
        const auto nearest = [](const Vector& lines, double value) {
            return static_cast<std::size_t>(
                std::ranges::min_element(lines, {},
                                         [value](double place) { return std::abs(place - value); }) -
                lines.begin());
        };
        if (const double value = heat->grid.at(nearest(heat->grid.xs, at.x), nearest(heat->grid.ys, at.y));
            std::isfinite(value))
            text += "\n" + line(heat->scale, value);
    }
    return qText(text);
}

void InteractivePlot::showReadOut(QPointF pixel, const QString& text) {
    readOut_->setWordWrap(fontMetrics().size(0, text).width() > width() - 40);
    readOut_->setText(text);
    readOut_->adjustSize();
    const QPoint at = pixel.toPoint();
    const int gap = 16;
    const int left =
        at.x() + gap + readOut_->width() <= width() ? at.x() + gap : at.x() - gap - readOut_->width();
    const int top =
        at.y() + gap + readOut_->height() <= height() ? at.y() + gap : at.y() - gap - readOut_->height();
    readOut_->move(std::max(left, 0), std::max(top, 0));
    readOut_->show();
}

void InteractivePlot::zoomTo(const PlotFrame& from, const QRectF& pixels) {
    const Point low = from.toPoint(pixels.bottomLeft());
    const Point high = from.toPoint(pixels.topRight());
    const Box box{{low.x, high.x}, {low.y, high.y}};
    if (isUsable(from.x, box.x) && isUsable(from.y, box.y))
        emit zoomed(box);
}

void InteractivePlot::zoomAbout(QPointF centre, double xFactor, double yFactor) {
    const QRectF& area = frame().area;
    zoomTo(frame(), {centre.x() + ((area.left() - centre.x()) * xFactor),
                     centre.y() + ((area.top() - centre.y()) * yFactor), area.width() * xFactor,
                     area.height() * yFactor});
}

bool InteractivePlot::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip)
        return FigurePlot::event(event);
    const auto& help = dynamic_cast<const QHelpEvent&>(*event);
    QToolTip::showText(help.globalPos(), explanationOfTerms(qText(textAt(help.pos()))), this);
    return true;
}

void InteractivePlot::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton)
        return;
    pressed_ = event->position();
    pressedFrame_ = frame();
    pressedRanges_ = {frame().x.range, frame().y.range};
    moved_ = false;
    readOut_->hide();
    if (const Handle* const handle = handleAt(event->position())) {
        dragged_ = handle->move;
        grabOffset_ = frame().toPixel(handle->at) - event->position();
    }
}

void InteractivePlot::mouseMoveEvent(QMouseEvent* event) {
    const QPointF pixel = event->position();
    if (!pressed_) {
        const Handle* const handle = handleAt(pixel);
        setCursor(handle != nullptr ? Qt::OpenHandCursor : Qt::CrossCursor);
        if (handle != nullptr || frame().area.contains(pixel))
            showReadOut(pixel, handle != nullptr ? qText(handle->hint) : readOutAt(pixel));
        else
            readOut_->hide();
        return;
    }
    moved_ = moved_ || distance(pixel, *pressed_) >= (dragged_ ? 1 : QApplication::startDragDistance());
    if (!moved_)
        return;
    setCursor(Qt::ClosedHandCursor);
    if (dragged_)
        emit pointed(dragged_, pressedFrame_.toPoint(pixel + grabOffset_));
    else
        zoomTo(pressedFrame_, pressedFrame_.area.translated(*pressed_ - pixel));
}

void InteractivePlot::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || !pressed_)
        return;
    if (!moved_ && !dragged_ && figure()->pick && frame().area.contains(*pressed_))
        emit pointed(PointEdit(figure()->pick), frame().toPoint(*pressed_));
    pressed_.reset();
    dragged_ = nullptr;
    setCursor(Qt::CrossCursor);
    emit released();
}

void InteractivePlot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    emit zoomed(std::nullopt);
}

void InteractivePlot::wheelEvent(QWheelEvent* event) {
    const double factor = std::pow(0.8, event->angleDelta().y() / 120.0);
    const QPointF at = event->position();
    // Over an axis, only that one.
    const bool both = figure()->equalAxes;
    zoomAbout(at, both || at.x() >= frame().area.left() ? factor : 1,
              both || at.y() <= frame().area.bottom() ? factor : 1);
    readOut_->hide();
}

void InteractivePlot::keyPressEvent(QKeyEvent* event) {
    const QRectF area = frame().area;
    const auto pan = [&](double right, double up) {
        zoomTo(frame(), area.translated(right * area.width() / 10, -up * area.height() / 10));
    };
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal:
        zoomAbout(area.center(), 0.8, 0.8);
        break;
    case Qt::Key_Minus:
        zoomAbout(area.center(), 1.25, 1.25);
        break;
    case Qt::Key_Left:
        pan(-1, 0);
        break;
    case Qt::Key_Right:
        pan(1, 0);
        break;
    case Qt::Key_Up:
        pan(0, 1);
        break;
    case Qt::Key_Down:
        pan(0, -1);
        break;
    case Qt::Key_0:
    case Qt::Key_Home:
        emit zoomed(std::nullopt);
        break;
    default:
        FigurePlot::keyPressEvent(event);
    }
}

void InteractivePlot::leaveEvent(QEvent* /*event*/) {
    readOut_->hide();
}

} // namespace stepscope::ui
