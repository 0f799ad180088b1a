#include "ui/panels/step_strip.h"

#include "core/view/figure.h"
#include "ui/forms/value_slider.h"
#include "ui/panels/run_panel.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QLabel>

namespace stepscope::ui {

StepStrip::StepStrip(RunPanel& panel, QWidget* parent)
    : QWidget(parent), panel_(panel), layout_(new QHBoxLayout(this)), value_(plainLabel(this, false)),
      home_(panel.scaleSlider()->parentWidget()) {
    QLabel* const marks = plainLabel(this, false);
    useInk(marks, ink::muted);
    value_->setObjectName("stripValue");
    // The slider must not move under the pointer when these texts change.
    for (QLabel* const label : {value_, marks}) {
        label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        layout_->addWidget(label, 2);
    }
    layout_->setContentsMargins(10, 2, 8, 0);
    connect(&panel, &RunPanel::scaleShown, value_, &QLabel::setText);
    connect(&panel, &RunPanel::marksShown, marks, &QLabel::setText);
    hide();
}

void StepStrip::standIn(bool needed) {
    if (needed != isHidden())
        return;
    if (needed)
        layout_->insertWidget(1, panel_.scaleSlider(), 3);
    else
        qobject_cast<QBoxLayout*>(home_->layout())->insertWidget(1, panel_.scaleSlider());
    setVisible(needed);
    orderTabsByLayout(this);
}

} // namespace stepscope::ui
