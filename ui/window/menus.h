#pragma once

namespace stepscope::ui {

class MainWindow;

/// Fills the menu bar, which holds every shortcut of the window.
void buildMenus(MainWindow& window);

} // namespace stepscope::ui
