#pragma once

#include "ui/study/workspace.h"
#include "ui/window/code_follower.h"

#include <QMainWindow>

class QScrollArea;
class QSplitter;
namespace stepscope::ui {

class Banner;
class CursorBar;
class Exporter;
class FileController;
class PaneGrid;
class RunBar;
class RunList;
class RunPanel;
class StepStrip;

/// Puts the parts together. What they do is their own business.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// What the menus act on.
    struct Parts {
        RunBar* runBar = nullptr;
        RunList* runList = nullptr;
        RunPanel* runPanel = nullptr;
        PaneGrid* panes = nullptr;
        StepStrip* stepStrip = nullptr;
        CursorBar* cursor = nullptr;
        Banner* note = nullptr;
        Banner* alert = nullptr;
        Banner* diskAlert = nullptr;
        QScrollArea* sidebar = nullptr;
        std::unique_ptr<FileController> files;
        std::unique_ptr<Exporter> exporter;
        std::unique_ptr<CodeFollower> code;
    };

    /// Starts on the default example.
    MainWindow();
    ~MainWindow() override;

    /// An experiment, a data file or "example:NAME".
    void open(const std::string& source) const;
    void openExportDialog(const std::string& view);
    void compareRuns();
    void showTheorem();
    void showSidebar(bool shown) const;
    void resetLayout();

    [[nodiscard]] Workspace& workspace() const { return *workspace_; }
    [[nodiscard]] const Parts& parts() const { return parts_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void changeEvent(QEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    template <class Dialog>
    void showSingle();
    QWidget* makeSidebar();
    QWidget* makeStage();
    void connectParts();
    void followDocument();
    void fitSidebar();
    void askAboutExport();

    std::unique_ptr<Workspace> workspace_;
    Parts parts_;
    QSplitter* columns_;
    bool settled_ = false; ///< The unsaved changes have been saved or given up.
    bool abandonsExport_ = false;
    bool quitsAfterExport_ = false;
};

} // namespace stepscope::ui
