#pragma once

#include <QString>

// Settings of the whole program, which it remembers between launches.
namespace stepscope::ui {

/// Names, icon, style, and the remembered theme and text size.
void setUpApplication();

/// "system", "light" or "dark".
QString currentTheme();
void setTheme(const QString& theme);

/// In steps from the system's size, which is 0.
int textSize();
void setTextSize(int steps);

} // namespace stepscope::ui
