#include "ui/window/desktop.h"

#include "core/platform/platform.h"
#include "ui/support/qt_text.h"

#include <QDesktopServices>
#include <QDir>
#include <QFontDatabase>
#include <QProcess>
#include <QSize>
#include <QUrl>

namespace stepscope::ui {
namespace {

/// Empty unless this is the portable archive.
std::filesystem::path portableFontSettings() {
    std::error_code ignored;
    const std::filesystem::path path = platform::programFolder() / "../share/stepscope/fonts.conf";
    return std::filesystem::exists(path, ignored) ? path : std::filesystem::path();
}

} // namespace

void usePortableFiles() {
#ifdef Q_OS_WIN
    // With Windows's own engine, Qt cannot embed the carried fonts in a PDF, and draws their text as shapes.
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM"))
        qputenv("QT_QPA_PLATFORM", "windows:fontengine=freetype");
#endif
    const std::filesystem::path fonts = portableFontSettings();
    if (fonts.empty())
        return;
    qputenv("FONTCONFIG_FILE", fonts.string().c_str());
    for (const char* const name : {"QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "QT_QPA_PLATFORMTHEME"})
        qunsetenv(name);
    // The user's choice may name a plugin that the archive lacks, and Qt then tries the next in the list.
    QByteArrayList plugins{qgetenv("QT_QPA_PLATFORM")};
    if (!qEnvironmentVariableIsEmpty("DISPLAY"))
        plugins.append("xcb");
    if (!qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY"))
        plugins.append("wayland");
    plugins.removeAll(QByteArray());
    qputenv("QT_QPA_PLATFORM", plugins.join(';'));
}

void drawWithoutScreen() {
#ifdef Q_OS_WIN
    // There is always a screen, and the offscreen plugin would know none of the system's fonts.
    qputenv("QT_ENABLE_HIGHDPI_SCALING", "0");
#else
    qputenv("QT_QPA_PLATFORM", "offscreen");
#endif
}

void loadCarriedFonts() {
#ifdef Q_OS_WIN
    for (const QFileInfo& font : QDir(qPath(platform::programFolder() / "fonts")).entryInfoList(QDir::Files))
        QFontDatabase::addApplicationFont(font.filePath());
#endif
}

QSize roomForWindowFrame() {
#ifdef Q_OS_WIN
    return {24, 48};
#else
    return {0, 24};
#endif
}

void openInBrowser(const QUrl& url) {
    if (portableFontSettings().empty()) {
        QDesktopServices::openUrl(url);
        return;
    }
    QStringList environment;
    for (const std::string& entry : platform::firstEnvironment())
        environment.append(QString::fromLocal8Bit(entry.c_str()));
    QProcess opener;
    opener.setProgram("xdg-open");
    opener.setArguments({QString::fromUtf8(url.toEncoded())});
    opener.setEnvironment(environment);
    opener.startDetached();
}

} // namespace stepscope::ui
