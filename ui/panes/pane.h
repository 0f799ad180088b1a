#pragma once

#include "core/view/method_card.h"
#include "ui/panes/guarantee_feed.h"

#include <QFrame>

class QLabel;
class QStackedWidget;
namespace stepscope::ui {

class InteractivePlot;
class MethodCardView;
class PaneHeader;

/// One of the four panes: any view, or the method card, computed in the background.
class Pane : public QFrame {
    Q_OBJECT

public:
    Pane(Workspace& workspace, QWidget* parent);

    void setView(const std::string& view);
    [[nodiscard]] const std::string& view() const { return view_; }
    [[nodiscard]] PaneHeader& header() const { return *header_; }
    void focusContent();
    void resetZoom();
    /// Gives up a slow computation, until something changes.
    void stop();
    [[nodiscard]] bool busy() const { return job_.busy() || guarantees_.busy(); }

signals:
    void verdictChosen(const std::string& view, const stepscope::Settings& options);
    void comparisonRequested();
    void theoremRequested();
    void exportRequested();
    void copyRequested();
    /// A finished result is on screen.
    void updated();

protected:
    void showEvent(QShowEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    void connectPlot();
    [[nodiscard]] QSize figureSize() const;
    /// Regions and thinned curves are made for the plot's size, which is known only once it is laid out.
    void refit();
    [[nodiscard]] bool showsCard() const;
    /// Whether the view is drawn while the runs of an edit are still under way.
    [[nodiscard]] bool goesAhead() const;
    /// Starts again only if something that this view depends on has changed.
    void followStudy();
    void followProgress();
    Work makeWork();
    void showFigure(const std::string& view, const std::shared_ptr<const Figure>& figure);
    void prepareCard();
    void showCard();
    void showMessage(const QString& text);
    void showBusy();

    Workspace& workspace_;
    std::string view_;
    PaneHeader* header_;
    QStackedWidget* pages_;
    QLabel* message_;
    InteractivePlot* plot_;
    MethodCardView* card_;
    LatestJob job_;
    GuaranteeFeed guarantees_;
    Job cardAhead_;
    MethodCard quickCard_; ///< Without the guarantees.
    QTimer busyTimer_;
    QSize computedFor_;
    QSize drawnAt_;
    bool refitting_ = false;
    int refits_ = 0;  ///< Figures in a row that only `refit` asked for.
    ViewStamp stamp_; ///< Of the latest job.
    bool stopped_ = false;
};

} // namespace stepscope::ui
