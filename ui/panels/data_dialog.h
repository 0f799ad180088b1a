#pragma once

#include "core/data/preview.h"
#include "ui/jobs/latest_job.h"
#include "ui/study/workspace.h"

#include <QDialog>

class QLabel;
class QPushButton;
class QTableWidget;
class QTableWidgetItem;
namespace stepscope::ui {

class ParameterForm;

/// Shows what was understood of a data file, and lets the user choose from it. Nothing changes until OK.
class DataDialog : public QDialog {
    Q_OBJECT

public:
    /// `question` says why it has opened by itself. `files` are the objective's if they are at hand.
    DataDialog(Workspace& workspace, const Settings& objective, const QString& question, DataFiles files,
               QWidget* parent);
    ~DataDialog() override;

    [[nodiscard]] const Settings& objective() const { return draft_.objective; }
    [[nodiscard]] const DataFiles& files() const { return files_; }

private:
    Work makePreview();
    void showPreview(DataPreview preview);
    void fillTable();
    void toggleFeature(const QTableWidgetItem* item);
    void setObjectiveKey(const std::string& key, const std::optional<Value>& value);

    Workspace& workspace_;
    Experiment draft_;
    QLabel* description_;
    ParameterForm* form_;
    QTableWidget* table_;
    QLabel* notices_;
    QLabel* problem_;
    QPushButton* accept_ = nullptr;
    DataPreview preview_;
    DataFiles files_; ///< Held, so that each choice does not read them again.
    LatestJob job_;
};

} // namespace stepscope::ui
