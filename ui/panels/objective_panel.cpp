#include "ui/panels/objective_panel.h"

#include "core/view/figure.h"
#include "ui/forms/document_form.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

namespace stepscope::ui {

ObjectivePanel::ObjectivePanel(Workspace& workspace, QWidget* parent)
    : QWidget(parent), workspace_(workspace), data_(plainLabel(this)), facts_(plainLabel(this)),
      notices_(plainLabel(this)),
      preview_(toolButton("previewData", tr("Data…"),
                          tr("See what was understood of the file, and choose target and features."), this)) {
    auto* const form = new DocumentForm(workspace, Section::Objective, this);
    facts_->setObjectName("facts");
    facts_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    facts_->setToolTip(tooltipText("L is the largest curvature of f, m the least (0 if unknown), and f* its "
                                   "minimum. ≈ marks an estimate, and ≤ or ≥ a bound."));
    notices_->setObjectName("notices");
    useInk(notices_, ink::muted);

    auto* const dataLine = new QHBoxLayout;
    dataLine->addWidget(data_, 1);
    dataLine->addWidget(preview_, 0, Qt::AlignRight);
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(4);
    layout->addWidget(form);
    layout->addLayout(dataLine);
    layout->addWidget(facts_);
    layout->addWidget(notices_);

    connect(form, &ParameterForm::browseRequested, this, &ObjectivePanel::browseRequested);
    connect(preview_, &QToolButton::clicked, this, &ObjectivePanel::previewRequested);
    connect(&workspace.studies, &LiveStudy::statusChanged, this, &ObjectivePanel::refresh);
    refresh();
}

void ObjectivePanel::refresh() {
    const LiveStudy& studies = workspace_.studies;
    const Settings& objective = workspace_.document.experiment().objective;
    // Facts about another objective than the one in the form would mislead.
    const Settings& shown = studies.study().experiment.objective;
    const bool current =
        objective.text("kind") == shown.text("kind") && objective.text("file") == shown.text("file");
    data_->setText(current && studies.study().problem ? qText(studies.study().problem->traits().description)
                                                      : QString());
    data_->setHidden(data_->text().isEmpty());
    facts_->setText(current ? qText(studies.facts().summary()) : QString());
    notices_->setText(qText(joined(studies.facts().notices(), " ")));
    notices_->setVisible(current && !studies.facts().notices().empty());
    preview_->setVisible(objective.has("file") && !objective.is("kind", "python"));
}

} // namespace stepscope::ui
