#pragma once

#include "core/design/improver.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QLabel;
class QProgressBar;
class QPushButton;
namespace stepscope::ui {

class ParameterForm;

/// Tunes the selected run's numbers, or designs a new run. The plots behind it show the best so far, and all
/// that one search does is one undo step.
class ImproveDialog : public QDialog {
    Q_OBJECT

public:
    /// The study must have the selected run.
    ImproveDialog(Workspace& workspace, bool designs, QWidget* parent);

    [[nodiscard]] bool busy() const { return search_.active() || appraisal_.busy(); }
    /// Escape stops a search first, and closes the dialog only after that.
    void reject() override;

signals:
    void reported();

protected:
    void closeEvent(QCloseEvent* event) override;

private:
    [[nodiscard]] Settings optionSettings() const;
    void showForm();
    void start();
    void end(const QString& heading);
    void showError(const Failure& failure);
    /// Puts the best so far into the document.
    void adoptBest();
    Work appraisal();

    Workspace& workspace_;
    Study study_; ///< As it was when the dialog opened.
    std::size_t run_;
    bool designs_;
    Parameters ticks_;
    Settings given_;
    ParameterForm* form_;
    QLabel* report_;
    QProgressBar* progress_;
    QPushButton* start_;
    std::shared_ptr<Improver> improver_;
    DesignOptions options_;
    Experiment before_; ///< As it was when the search began.
    std::optional<Settings> shown_;
    QString heading_;
    Job search_;
    LatestJob appraisal_;
    QTimer timer_;
};

} // namespace stepscope::ui
