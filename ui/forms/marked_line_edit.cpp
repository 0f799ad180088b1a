#include "ui/forms/marked_line_edit.h"

#include "core/view/figure.h"
#include "ui/support/plot_style.h"

#include <QKeyEvent>
#include <QPainter>

namespace stepscope::ui {

void MarkedLineEdit::mark(int column) {
    if (std::exchange(column_, column) != column && column > 0 && !hasFocus())
        setCursorPosition(column);
    update();
}

void MarkedLineEdit::clearMark() {
    if (std::exchange(column_, -1) >= 0)
        update();
}

bool MarkedLineEdit::event(QEvent* event) {
    // Undo belongs to the document, unless there is typing that it has not seen yet.
    if (event->type() == QEvent::ShortcutOverride && !isModified()) {
        const auto* const key = dynamic_cast<QKeyEvent*>(event);
        if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo))
            return false;
    }
    return QLineEdit::event(event);
}

void MarkedLineEdit::paintEvent(QPaintEvent* event) {
    QLineEdit::paintEvent(event);
    if (!marked())
        return;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(PlotStyle::forScreen(palette(), font()).colour(ink::alarm), 1.6));
    painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 2, 2);
    if (column_ == 0)
        return;
    // The cursor is the only place whose position is public, however the text has scrolled.
    const QFontMetricsF metrics(font());
    const double origin =
        cursorRect().center().x() + 1 - metrics.horizontalAdvance(text().left(cursorPosition()));
    const double left = origin + metrics.horizontalAdvance(text().left(column_ - 1));
    const double length = std::max(metrics.horizontalAdvance(text().mid(column_ - 1, 1)), 8.0);
    QPolygonF wave;
    for (int i = 0; 2 * i <= length + 1; ++i)
        wave.append({left + (2 * i) - 1, height() - (i % 2 == 0 ? 3.5 : 6.0)});
    painter.drawPolyline(wave);
}

} // namespace stepscope::ui
