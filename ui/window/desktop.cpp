#include "ui/window/desktop.h"

#include "core/platform/platform.h"
#include "ui/support/qt_text.h"

#include <QDesktopServices>
#include <QDir>
#include <QFontDatabase>
#include <QProcess>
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
    // The offscreen plugin knows none of the system's fonts there, such as those for Chinese.
    if (qgetenv("QT_QPA_PLATFORM") != "offscreen")
        qputenv("QT_QPA_PLATFORM", "windows");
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
