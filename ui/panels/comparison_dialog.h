#pragma once

#include "core/view/comparison.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QLabel;
class QTableWidget;
namespace stepscope::ui {

/// The table of all visible runs, kept up to date.
class ComparisonDialog : public QDialog {
    Q_OBJECT

public:
    ComparisonDialog(Workspace& workspace, QWidget* parent);

private:
    Work makeWork();
    void display(const Comparison& comparison);

    Workspace& workspace_;
    QTableWidget* table_;
    QLabel* note_;
    QString latex_;
    QString csv_;
    LatestJob job_;
};

} // namespace stepscope::ui
