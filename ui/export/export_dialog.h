#pragma once

#include "ui/export/exporter.h"

#include <QDialog>

class QCheckBox;
class QLabel;
namespace stepscope::ui {

/// Size, style and labels for one view, with a preview. Its settings are kept in the experiment.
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

    Workspace& workspace_;
    Exporter& exporter_;
    std::string view_;
    QLabel* preview_;
    QLabel* status_;
    QCheckBox* visibleOnly_ = nullptr;
    QCheckBox* allPanes_ = nullptr;
    FigurePointer figure_;
    LatestJob job_;
    LatestJob drawing_;
};

} // namespace stepscope::ui
