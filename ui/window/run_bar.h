#pragma once

#include "ui/study/workspace.h"

#include <QWidget>

class QAction;
class QLabel;
class QProgressBar;
namespace stepscope::ui {

/// Run, Pause, Stop and Live, with the progress and one line of status.
class RunBar : public QWidget {
    Q_OBJECT

public:
    RunBar(Workspace& workspace, QWidget* parent);

    [[nodiscard]] QList<QAction*> runActions() const { return {run_, pause_, stop_, live_}; }
    void addButton(QAction* action);
    /// Shown for a while in place of the status. With `ongoing`, until the next message.
    void showMessage(const QString& message, bool ongoing = false);
    [[nodiscard]] QString statusText() const { return text_; }

signals:
    void pauseRequested();
    void stopRequested();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QAction* makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                        const QString& tip);
    [[nodiscard]] QString currentStatus() const;
    void refresh();

    Workspace& workspace_;
    QAction* run_;
    QAction* pause_;
    QAction* stop_;
    QAction* live_;
    QProgressBar* progress_;
    QLabel* status_;
    QLabel* error_;
    QString text_;
    QString message_;
    bool ongoing_ = false;
    QTimer messageTimer_;
    QElapsedTimer busyFor_;
};

} // namespace stepscope::ui
