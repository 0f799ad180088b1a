#pragma once

class QSize;
class QUrl;

// How Qt meets the desktop, which differs between an installed program, the portable archive and Windows.
namespace stepscope::ui {

// These two must be called before the application is made.
/// The portable archive carries its own fonts and Qt plugins, since the system may have none or other ones.
void usePortableFiles();
/// For a command, which must work without a display.
void drawWithoutScreen();

/// On Windows, the fonts of the figures lie in a folder beside the program.
void loadCarriedFonts();

/// The browser gets the user's environment, without what `usePortableFiles` has set.
void openInBrowser(const QUrl& url);

/// What the title bar and the borders need. Qt knows their true size only once the window is shown.
QSize roomForWindowFrame();

} // namespace stepscope::ui
