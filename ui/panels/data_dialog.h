#pragma once

#include "core/data/preview.h"
#include "ui/jobs/latest_job.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QLabel;
class QTableWidget;
class QTableWidgetItem;
namespace stepscope::ui {

class ParameterForm;

/// Shows what was understood of the data file, and lets the user choose from it. Choices apply at once.
class DataDialog : public QDialog {
    Q_OBJECT

public:
    DataDialog(Workspace& workspace, QWidget* parent);
    ~DataDialog() override;

signals:
    void previewed();

private:
    Work makePreview();
    void showPreview(DataPreview preview);
    void fillTable();
    void toggleFeature(const QTableWidgetItem* item);
    void setObjectiveKey(const std::string& key, const std::optional<Value>& value);

    Workspace& workspace_;
    QLabel* description_;
    ParameterForm* form_;
    QTableWidget* table_;
    QLabel* notices_;
    QLabel* problem_;
    DataPreview preview_;
    std::shared_ptr<const DataFile> file_; ///< Held, so that each choice does not read it again.
    LatestJob job_;
};

} // namespace stepscope::ui
