#pragma once

#include "core/theorem/theorem.h"
#include "ui/jobs/latest_job.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QPushButton;
class QTextBrowser;

namespace stepscope::ui {

/// The theorem about the selected run, with its proof. It follows the edits while it is open.
class TheoremDialog : public QDialog {
    Q_OBJECT

public:
    TheoremDialog(Workspace& workspace, QWidget* parent);

private:
    void follow();
    Work makeWork();
    void display(const theorem::Page& page);
    void showMessage(const QString& message);

    Workspace& workspace_;
    QTextBrowser* text_;
    QPushButton* copy_ = nullptr;
    QString latex_;
    std::string stamp_;
    LatestJob job_;
};

} // namespace stepscope::ui
