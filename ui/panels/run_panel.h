#pragma once

#include "ui/jobs/latest_job.h"
#include "ui/workspace.h"

#include <QWidget>

class QLabel;
class QToolButton;
namespace stepscope::ui {

class DocumentForm;
class ValueSlider;

/// The selected run's form, with the tools for its step and its formulas.
class RunPanel : public QWidget {
    Q_OBJECT

public:
    RunPanel(Workspace& workspace, QWidget* parent);

    /// Moves a along its slider by some of its arrow-key steps.
    void nudgeScale(int steps);
    void tune();
    void editAsFormulas();
    void copyAsLatex() const;

private:
    QWidget* makeStepButtons();
    /// The selected run's plan, unless the document has moved on from it.
    [[nodiscard]] std::shared_ptr<const Plan> currentPlan() const;
    [[nodiscard]] RunPointer currentRun() const;
    [[nodiscard]] ValueSlider* scaleSlider() const;
    Work findLimit();
    void showScale(double scale, double smoothness, std::optional<double> reach);
    void refreshButtons();

    Workspace& workspace_;
    DocumentForm* form_;
    QToolButton* tune_;
    QToolButton* formulas_;
    QToolButton* addStep_ = nullptr;
    QToolButton* removeStep_ = nullptr;
    QLabel* value_;
    LatestJob limit_;
    std::shared_ptr<const Plan> shownPlan_;
    bool expressible_ = false;
};

} // namespace stepscope::ui
