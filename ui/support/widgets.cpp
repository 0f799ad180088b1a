#include "ui/support/widgets.h"

#include "core/view/figure.h"
#include "ui/support/plot_style.h"

#include <QEvent>
#include <QLabel>
#include <QLayout>
#include <QScrollArea>
#include <QSplitter>
#include <QToolButton>

#include <functional>

namespace stepscope::ui {
namespace {

/// Calls a function for each event of its parent. Returning true swallows the event.
class EventHook : public QObject {
public:
    EventHook(QObject* watched, std::function<bool(QEvent*)> hook)
        : QObject(watched), hook_(std::move(hook)) {
        watched->installEventFilter(this);
    }

protected:
    bool eventFilter(QObject* /*watched*/, QEvent* event) override { return hook_(event); }

private:
    std::function<bool(QEvent*)> hook_;
};

void collectTabStops(QWidget* widget, QList<QWidget*>& stops);

void collectTabStops(const QLayout* layout, QList<QWidget*>& stops) {
    for (int i = 0; i < layout->count(); ++i) {
        if (QWidget* const widget = layout->itemAt(i)->widget())
            collectTabStops(widget, stops);
        else if (const QLayout* const inner = layout->itemAt(i)->layout())
            collectTabStops(inner, stops);
    }
}

void collectTabStops(QWidget* widget, QList<QWidget*>& stops) {
    if (const auto* const area = qobject_cast<QScrollArea*>(widget);
        area != nullptr && area->widget() != nullptr) {
        collectTabStops(area->widget(), stops);
    } else if (const auto* const splitter = qobject_cast<QSplitter*>(widget)) {
        for (int i = 0; i < splitter->count(); ++i)
            collectTabStops(splitter->widget(i), stops);
    } else if ((widget->focusPolicy() & Qt::TabFocus) != 0 && widget->focusProxy() == nullptr) {
        stops.append(widget);
    } else if (widget->layout() != nullptr) {
        collectTabStops(widget->layout(), stops);
    }
}

} // namespace

QLabel* plainLabel(QWidget* parent, bool wraps) {
    auto* const label = new QLabel(parent);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(wraps);
    // A long path must not widen its panel.
    if (wraps)
        label->setMinimumWidth(1);
    return label;
}

QLabel* headingLabel(const QString& text, QWidget* parent) {
    QLabel* const label = plainLabel(parent, false);
    label->setText(text);
    QFont bold;
    bold.setBold(true);
    label->setFont(bold);
    return label;
}

QToolButton* toolButton(const QString& name, const QString& text, const QString& tip, QWidget* parent) {
    auto* const button = new QToolButton(parent);
    button->setObjectName(name);
    button->setText(text);
    button->setAccessibleName(text);
    button->setToolTip("<p>" + tip.toHtmlEscaped() + "</p>");
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

void useInk(QLabel* label, int ink) {
    const auto apply = [label, ink] {
        const PlotStyle style = PlotStyle::forScreen(label->palette(), label->font());
        const QColor colour = ink == ink::muted ? style.tint(0.7) : style.colour(ink);
        if (label->palette().color(QPalette::WindowText) == colour)
            return;
        QPalette own;
        own.setColor(QPalette::WindowText, colour);
        label->setPalette(own);
    };
    apply();
    new EventHook(label, [apply](QEvent* event) {
        if (event->type() == QEvent::PaletteChange)
            apply();
        return false;
    });
}

void ignoreWheelUnlessFocused(QWidget* widget) {
    widget->setFocusPolicy(Qt::StrongFocus);
    new EventHook(widget, [widget](QEvent* event) {
        if (event->type() != QEvent::Wheel || widget->hasFocus())
            return false;
        event->ignore();
        return true;
    });
}

void orderTabsByLayout(QWidget* widget) {
    QList<QWidget*> stops;
    collectTabStops(widget->window(), stops);
    for (qsizetype i = 1; i < stops.size(); ++i)
        QWidget::setTabOrder(stops[i - 1], stops[i]);
}

} // namespace stepscope::ui
