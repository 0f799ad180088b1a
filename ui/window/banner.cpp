#include "ui/window/banner.h"

#include "core/view/figure.h"
#include "ui/support/glossary.h"
#include "ui/support/plot_style.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

namespace stepscope::ui {

Banner::Banner(const QString& name, QWidget* parent)
    : QFrame(parent), label_(plainLabel(this)), buttons_(new QHBoxLayout) {
    setObjectName(name);
    label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    QToolButton* const close = toolButton("dismiss", tr("Dismiss"), tr("Dismiss"), this);
    close->setIcon(glyphIcon(Glyph::Close));
    close->setAutoRaise(true);
    connect(close, &QToolButton::clicked, this, &QWidget::hide);
    auto* const layout = new QHBoxLayout(this);
    layout->setContentsMargins(10, 3, 2, 3);
    layout->addWidget(label_, 1);
    layout->addLayout(buttons_);
    layout->addWidget(close);
    hide();
}

void Banner::showMessage(const QString& text, bool alarming, const std::vector<Button>& buttons) {
    label_->setText(text);
    setAccessibleName(text);
    label_->setToolTip(explanationOfTerms(text));
    alarming_ = alarming;
    while (const QLayoutItem* const item = buttons_->takeAt(0)) {
        item->widget()->hide();
        item->widget()->deleteLater();
        delete item;
    }
    for (const Button& button : buttons) {
        auto* const widget = new QPushButton(button.text, this);
        widget->setObjectName(button.name);
        connect(widget, &QPushButton::clicked, this, [this, button] {
            setHidden(button.closes);
            button.action();
        });
        buttons_->addWidget(widget);
    }
    setVisible(!text.isEmpty());
    update();
    if (!buttons.empty())
        orderTabsByLayout(this);
}

QString Banner::text() const {
    return isHidden() ? QString() : label_->text();
}

void Banner::paintEvent(QPaintEvent* /*event*/) {
    QColor colour = PlotStyle::forScreen(palette(), font()).colour(alarming_ ? ink::alarm : 0);
    QPainter painter(this);
    painter.fillRect(0, 0, 3, height(), colour);
    colour.setAlphaF(0.12F);
    painter.fillRect(rect(), colour);
}

} // namespace stepscope::ui
