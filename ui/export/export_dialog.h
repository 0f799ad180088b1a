#pragma once

#include "ui/export/exporter.h"

#include <QDialog>

class QCheckBox;
class QLabel;
namespace stepscope::ui {

/// Size, style and labels for one view or all the panes, with a preview. Its settings are kept in the
/// experiment.
class ExportDialog : public QDialog {
    Q_OBJECT

public:
    ExportDialog(Workspace& workspace, Exporter& exporter, std::string view, QWidget* parent);

signals:
    void previewed();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QWidget* makeSettings();
    QWidget* makeAnimationSettings();
    QWidget* makeButtons();
    Work makePreview();
    Work drawPreview();
    void save(const FormatEntry& format);
    /// The view, or `allPanesKey`.
    [[nodiscard]] std::string shown() const;

    Workspace& workspace_;
    Exporter& exporter_;
    std::string view_;
    QLabel* preview_;
    QLabel* status_;
    QCheckBox* visibleOnly_ = nullptr;
    QCheckBox* allPanes_;
    PlatePointer figure_;
    LatestJob job_;
    LatestJob drawing_;
};

/// Asks what is to go into the folder, and then for the folder.
void askToExportAll(const Workspace& workspace, Exporter& exporter, QWidget* parent);

} // namespace stepscope::ui
