#pragma once

#include "ui/study/workspace.h"

#include <QWidget>

class QLabel;
class QToolButton;
namespace stepscope::ui {

/// The objective's form, and what is known of the problem.
class ObjectivePanel : public QWidget {
    Q_OBJECT

public:
    ObjectivePanel(Workspace& workspace, QWidget* parent);

signals:
    void browseRequested();
    void previewRequested();

private:
    void refresh();

    Workspace& workspace_;
    QLabel* data_;
    QLabel* facts_;
    QLabel* notices_;
    QToolButton* preview_;
};

} // namespace stepscope::ui
