#pragma once

#include <QColor>
#include <QIcon>

class QLabel;
class QToolButton;
class QWidget;
namespace stepscope::ui {

/// Never takes its text for HTML.
QLabel* plainLabel(QWidget* parent, bool wraps = true);
QLabel* headingLabel(const QString& text, QWidget* parent);
/// A tool button that can be reached with Tab. `name` is its object name.
QToolButton* toolButton(const QString& name, const QString& text, const QString& tip, QWidget* parent);

/// Keeps a label in one of the figures' inks through changes of theme.
void useInk(QLabel* label, int ink);
/// Lets the wheel scroll the panel, and not change a value it happens to pass over.
void ignoreWheelUnlessFocused(QWidget* widget);
/// Makes Tab follow the layouts of the widget's window, after widgets have come or gone.
void orderTabsByLayout(QWidget* widget);

enum class Glyph { Play, Pause, Stop, Maximise, Restore, Close, Options, Export, Folder };

/// Drawn in the palette's text colour at whatever size and scale is asked for.
QIcon glyphIcon(Glyph glyph);
QIcon swatchIcon(const QColor& colour);

} // namespace stepscope::ui
