#include "ui/window/application.h"

#include "core/platform/platform.h"
#include "ui/window/desktop.h"
#include "ui/window/window_style.h"

#include <QApplication>
#include <QFont>
#include <QIcon>
#include <QPalette>
#include <QSettings>
#include <QStyle>

#include <cmath>

namespace stepscope::ui {
namespace {

QPalette paletteOf(bool dark) {
    const QColor window = dark ? QColor(0x2B, 0x2D, 0x31) : QColor(0xF0, 0xF1, 0xF3);
    const QColor text = dark ? QColor(0xE6, 0xE7, 0xE9) : QColor(0x1B, 0x1D, 0x21);
    const QColor faint = dark ? QColor(0x9A, 0x9D, 0xA4) : QColor(0x6E, 0x72, 0x7A);
    QPalette palette(dark ? QColor(0x3A, 0x3D, 0x43) : window, window);
    palette.setColor(QPalette::Base, dark ? QColor(0x1E, 0x20, 0x24) : Qt::white);
    palette.setColor(QPalette::AlternateBase, window);
    palette.setColor(QPalette::Highlight, dark ? QColor(0x2F, 0x6C, 0xA8) : QColor(0x2F, 0x7D, 0xC1));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, dark ? QColor(0x6C, 0xB6, 0xF0) : QColor(0x00, 0x5F, 0xA3));
    palette.setColor(QPalette::PlaceholderText, faint);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, dark ? faint.darker(125) : faint.lighter(135));
    }
    return palette;
}

} // namespace

void setUpApplication() {
    // Each move of a slider needs a few megabytes for a moment, and fresh pages would cost more than the run.
    platform::keepFreedMemory();
    loadCarriedFonts();
    QApplication::setOrganizationName("stepscope");
    QApplication::setApplicationName("stepscope");
    QApplication::setApplicationDisplayName("Stepscope");
    QApplication::setApplicationVersion(STEPSCOPE_VERSION);
    QApplication::setDesktopFileName("org.stepscope.Stepscope");
    QApplication::setWindowIcon(QIcon(":/icons/stepscope.svg"));
    QApplication::setStyle(new WindowStyle);
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the application owns its style.
    if (currentTheme() != "system")
        setTheme(currentTheme());
    if (textSize() != 0)
        setTextSize(textSize());
}

QString currentTheme() {
    return QSettings().value("theme", "system").toString();
}

void setTheme(const QString& theme) {
    static const QPalette system = QApplication::palette();
    QSettings().setValue("theme", theme);
    QApplication::setPalette(theme == "system" ? system : paletteOf(theme == "dark"));
}

int textSize() {
    return QSettings().value("textSize", 0).toInt();
}

void setTextSize(int steps) {
    static const QFont system = QApplication::font();
    steps = std::clamp(steps, -2, 6);
    QSettings().setValue("textSize", steps);
    QFont font = system;
    font.setPointSizeF(std::max(system.pointSizeF(), 8.0) * std::pow(1.125, steps));
    QApplication::setFont(font);
}

} // namespace stepscope::ui
