#pragma once

#include "ui/jobs/latest_job.h"
#include "ui/study/workspace.h"

#include <QTimer>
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
    /// The ways to make the run better, and the forms that it can be edited or copied in.
    [[nodiscard]] QList<QAction*> improveActions() const { return {tune_, tuneAll_, design_}; }
    [[nodiscard]] QList<QAction*> editActions() const { return {rule_, formulas_, latex_, numpy_}; }
    [[nodiscard]] ValueSlider* scaleSlider() const;

signals:
    /// The run's name, with the value of its a.
    void scaleShown(const QString& text);
    /// The numbers of the slider's marks.
    void marksShown(const QString& text);

private:
    QAction* makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                        const QString& tip, const std::function<void()>& act);
    QToolButton* makeMenuButton(const QString& name, const QString& text, const QString& tip,
                                const QList<QAction*>& actions);
    QWidget* makeStepButtons();
    void tune();
    /// Opens the dialog that tunes any of the run's numbers, or designs a new run.
    void improve(bool designs);
    void editAsFormulas();
    void editAsRule();
    /// The selected run's plan, unless the document has moved on from it.
    [[nodiscard]] std::shared_ptr<const Plan> currentPlan() const;
    [[nodiscard]] RecordPointer currentRun() const;
    /// Replaces the selected run's table, and keeps the name that it is shown under.
    void convert(const QString& description, const std::function<void(Settings&)>& change);
    Work findLimit();
    /// Takes the green mark away if it no longer holds, and looks for the new one after a pause in the edits.
    void followProvedScale(const Plan& plan);
    Work findProvedScale();
    /// `typical` centres the slider.
    void showScale(double scale, double typical);
    void showMarks();
    void refreshButtons();

    Workspace& workspace_;
    DocumentForm* form_;
    QAction* tune_;
    QAction* formulas_;
    QAction* rule_;
    QAction* latex_;
    QAction* numpy_;
    QAction* tuneAll_;
    QAction* design_;
    QToolButton* addStep_ = nullptr;
    QToolButton* removeStep_ = nullptr;
    QLabel* value_;
    QLabel* marks_;
    QTimer grace_;
    LatestJob limit_;
    LatestJob proof_;
    QTimer proofPause_;
    std::string provedRows_;
    std::weak_ptr<const Problem> provedProblem_;
    std::shared_ptr<const Plan> shownPlan_;
    std::string markedRows_; ///< Of the plan that the red mark belongs to.
    QString latexText_;
    QString numpyText_;
    bool expressible_ = false;
    double smoothness_ = 0; ///< L, or 0 if the step is not measured in 1/L.
    bool hasRule_ = false;
};

} // namespace stepscope::ui
