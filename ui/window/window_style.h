#pragma once

#include <QProxyStyle>

namespace stepscope::ui {

/// Fusion, mended where it assumes a light palette or small text, or is slow.
class WindowStyle : public QProxyStyle {
public:
    /// Scroll bars are flat. Fusion's gradients take a millisecond of each frame.
    void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                            const QWidget* widget) const override;
    WindowStyle() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override;
    int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override;
    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* returnData) const override;
};

} // namespace stepscope::ui
