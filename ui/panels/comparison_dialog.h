#pragma once

#include "core/view/effort_table.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QCheckBox;
class QComboBox;
class QLabel;
class QTableWidget;
namespace stepscope::ui {

/// The table of all visible runs, kept up to date. Other experiments can be added to it.
class ComparisonDialog : public QDialog {
    Q_OBJECT

public:
    ComparisonDialog(Workspace& workspace, QWidget* parent);

private:
    QLayout* makeControls();
    Work makeWork();
    void display(const Comparison& comparison);

    Workspace& workspace_;
    QTableWidget* table_;
    QLabel* note_;
    QComboBox* tolerance_;
    QComboBox* measure_;
    QCheckBox* analyses_;
    /// The files that were added, with what has been found for each tolerance. Workers share it.
    struct Others;
    std::shared_ptr<const Others> others_;
    QString latex_;
    QString csv_;
    LatestJob job_;
};

} // namespace stepscope::ui
