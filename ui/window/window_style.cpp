#include "ui/window/window_style.h"

#include <QPainter>
#include <QStyleOption>
#include <QWidget>

namespace stepscope::ui {

void WindowStyle::drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                                const QWidget* widget) const {
    QProxyStyle::drawPrimitive(element, option, painter, widget);
    if (element != PE_IndicatorCheckBox || option->palette.window().color().lightness() >= 128)
        return;
    // Fusion's outline is darker than the window, so an empty box would vanish.
    const bool focused = option->state.testFlag(State_HasFocus);
    painter->save();
    painter->setPen(option->palette.color(focused ? QPalette::Link : QPalette::PlaceholderText));
    painter->setBrush(Qt::NoBrush);
    painter->drawRect(QRectF(option->rect).adjusted(0.5, 0.5, -0.5, -0.5));
    painter->restore();
}

int WindowStyle::pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const {
    const int usual = QProxyStyle::pixelMetric(metric, option, widget);
    const bool besideText = metric == PM_ButtonIconSize || metric == PM_SmallIconSize ||
                            metric == PM_IndicatorWidth || metric == PM_IndicatorHeight;
    return besideText && widget != nullptr ? std::max(usual, widget->fontMetrics().ascent()) : usual;
}

int WindowStyle::styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                           QStyleHintReturn* returnData) const {
    // The stock icons are black.
    return hint == SH_DialogButtonBox_ButtonsHaveIcons
               ? 0
               : QProxyStyle::styleHint(hint, option, widget, returnData);
}

void WindowStyle::drawComplexControl(ComplexControl control, const QStyleOptionComplex* option,
                                     QPainter* painter, const QWidget* widget) const {
    const auto* const bar =
        control == CC_ScrollBar ? qstyleoption_cast<const QStyleOptionSlider*>(option) : nullptr;
    if (bar == nullptr) {
        QProxyStyle::drawComplexControl(control, option, painter, widget);
        return;
    }
    painter->fillRect(bar->rect, bar->palette.window());
    if (bar->minimum == bar->maximum)
        return;
    QColor handle = bar->palette.windowText().color();
    handle.setAlphaF(bar->state.testAnyFlags(State_MouseOver | State_Sunken) ? 0.55F : 0.3F);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen(Qt::NoPen);
    painter->setBrush(handle);
    painter->drawRoundedRect(
        subControlRect(control, option, SC_ScrollBarSlider, widget).adjusted(3, 3, -3, -3), 4, 4);
    painter->restore();
}

} // namespace stepscope::ui
