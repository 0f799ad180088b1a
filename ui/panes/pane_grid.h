#pragma once

#include "core/view/view_settings.h"
#include "ui/study/workspace.h"

#include <QSplitter>

#include <array>

namespace stepscope::ui {

class Pane;

/// The four panes, as the document's [view] table lays them out.
class PaneGrid : public QSplitter {
    Q_OBJECT

public:
    PaneGrid(Workspace& workspace, QWidget* parent);
    ~PaneGrid() override;

    [[nodiscard]] Pane& pane(std::size_t index) const { return *panes_[index]; }
    /// The one that menus and shortcuts act on.
    [[nodiscard]] Pane& current() const { return *panes_[current_]; }
    /// The current pane's view if it is a plot, else the first that is.
    [[nodiscard]] std::string currentPlot() const;

    void focusPane(std::size_t index);
    void showInPane(std::size_t index, const std::string& view);
    void showInCurrent(const std::string& view) { showInPane(current_, view); }
    void toggleMaximised();
    void stopSlowViews();
    void evenOut();

signals:
    void comparisonRequested();
    void theoremRequested();
    void exportRequested(const std::string& view);
    void copyRequested(const std::string& view);

private:
    void follow();
    void setCurrent(std::size_t index);
    void showVerdict(std::size_t cardIndex, const std::string& view, const Settings& options);

    Document& document_;
    std::array<QSplitter*, 2> rows_{};
    std::array<Pane*, paneCount> panes_{};
    std::size_t current_ = 0;
};

} // namespace stepscope::ui
