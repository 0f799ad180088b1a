#include "ui/panes/pane.h"

#include "core/view/view_settings.h"
#include "ui/panels/method_card_view.h"
#include "ui/panes/pane_header.h"
#include "ui/plots/interactive_plot.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QContextMenuEvent>
#include <QLabel>
#include <QMenu>
#include <QStackedWidget>

namespace stepscope::ui {

Pane::Pane(Workspace& workspace, QWidget* parent)
    : QFrame(parent), workspace_(workspace), header_(new PaneHeader(workspace.document, this)),
      pages_(new QStackedWidget(this)), message_(plainLabel(this)), plot_(new InteractivePlot(this)),
      card_(new MethodCardView(this)),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) {
              showMessage(failure.message.empty()
                              ? tr("Stopped.")
                              : sentence(failure.input ? failure.input->cause() : failure.message));
          }),
      guarantees_(workspace) {
    setFrameShape(QFrame::StyledPanel);
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    message_->setObjectName("message");
    message_->setAlignment(Qt::AlignCenter);
    message_->setMargin(24);
    useInk(message_, ink::muted);
    for (QWidget* const page : std::initializer_list<QWidget*>{message_, plot_, card_})
        pages_->addWidget(page);
    pages_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    pages_->setMinimumSize(180, 120);
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(0);
    layout->addWidget(header_);
    layout->addWidget(pages_, 1);

    connectPlot();
    connect(card_, &MethodCardView::verdictChosen, this, &Pane::verdictChosen);
    connect(card_, &MethodCardView::comparisonRequested, this, &Pane::comparisonRequested);
    connect(card_, &MethodCardView::theoremRequested, this, &Pane::theoremRequested);
    connect(card_, &MethodCardView::offerTaken, this,
            [this](const ExperimentEdit& edit) { workspace_.document.edit(tr("offer of the card"), edit); });
    connect(&guarantees_, &GuaranteeFeed::arrived, this, [this] {
        if (pages_->currentWidget() == card_ && !job_.busy())
            showCard();
    });
    connect(header_, &PaneHeader::exportRequested, this, &Pane::exportRequested);
    connect(header_, &PaneHeader::stopRequested, this, &Pane::stop);
    connect(&workspace.studies, &LiveStudy::studyChanged, this, &Pane::followStudy);
    connect(&workspace.studies, &LiveStudy::runsStarted, this, [this] {
        if (!view_.empty() && canGoAhead(workspace_.studies.study(), view_))
            followStudy();
        else if (showsCard() && isVisible())
            prepareCard();
    });
    connect(&workspace.studies, &LiveStudy::progressed, this, &Pane::followProgress);
    connect(&workspace.studies, &LiveStudy::statusChanged, this, [this] {
        const LiveStudy& studies = workspace_.studies;
        const QString blocked = tr("Nothing can be drawn until the marked field is mended.");
        if (!studies.study().problem || message_->text() == blocked)
            message_->setText(studies.failure() ? blocked : QString());
    });
    // Work that is over in a blink should not flash a progress bar.
    busyTimer_.setInterval(350);
    connect(&busyTimer_, &QTimer::timeout, this, &Pane::showBusy);
    connect(&job_, &LatestJob::busyChanged, this, [this](bool busy) {
        if (busy)
            busyTimer_.start();
        else
            showBusy();
    });
}

void Pane::connectPlot() {
    Document& document = workspace_.document;
    connect(
        plot_, &InteractivePlot::zoomed, this, [this, &document](const std::optional<stepscope::Box>& box) {
            // The axes move at once; the finer figure follows.
            plot_->holdRanges(box);
            document.editInGesture({}, [&](Experiment& experiment) { setZoom(experiment.view, view_, box); });
        });
    connect(plot_, &InteractivePlot::pointed, this, [&document](const PointEdit& edit, Point at) {
        document.editInGesture(tr("drag in a plot"), [&](Experiment& experiment) { edit(experiment, at); });
    });
    connect(plot_, &InteractivePlot::released, this, [this, &document] {
        document.endGesture();
        job_.restart();
    });
    connect(plot_, &FigurePlot::drawn, this, &Pane::refit);
}

QSize Pane::figureSize() const {
    return (pages_->currentWidget() == plot_ ? plot_->frame().area.size().toSize()
                                             : pages_->size() - QSize(75, 70))
        .expandedTo({40, 40});
}

void Pane::refit() {
    if (std::exchange(drawnAt_, plot_->size()) != plot_->size())
        refits_ = 0;
    const QSize size = figureSize();
    const auto differs = [](double now, double before) { return now > 1.12 * before || now < before / 1.12; };
    // A new figure's labels may change the size again, and in a small pane that need never settle.
    if (pages_->currentWidget() != plot_ || refits_ >= 3 ||
        !(differs(size.width(), computedFor_.width()) || differs(size.height(), computedFor_.height())))
        return;
    refitting_ = true;
    job_.refresh();
}

bool Pane::showsCard() const {
    return view_ == methodCardKey;
}

bool Pane::goesAhead() const {
    return workspace_.studies.settling() && canGoAhead(workspace_.studies.study(), view_);
}

void Pane::setView(const std::string& view) {
    if (std::exchange(view_, view) == view)
        return;
    header_->setView(view);
    plot_->setAccessibleName(showsCard() ? QString() : tr("%1 plot").arg(qText(viewKindOf(view).label)));
    const bool hadFocus = pages_->currentWidget()->hasFocus();
    showMessage({});
    if (hadFocus)
        focusContent();
    job_.cancel();
    guarantees_.cancel();
    job_.restart();
}

void Pane::focusContent() {
    if (pages_->currentWidget() == message_)
        header_->setFocus();
    else
        pages_->currentWidget()->setFocus();
}

void Pane::resetZoom() {
    if (!showsCard())
        emit plot_->zoomed(std::nullopt);
}

void Pane::stop() {
    if (!header_->showsProgress())
        return;
    job_.cancel();
    guarantees_.cancel();
    stamp_ = {};
    stopped_ = true;
    showMessage(tr("Stopped. Press Run, or change anything, to compute this view again."));
}

void Pane::followStudy() {
    const Study& study = workspace_.studies.study();
    const ViewStamp now =
        study.problem && !view_.empty() ? ViewStamp(study, view_, goesAhead()) : ViewStamp();
    if (now.input != stamp_.input || !study.problem)
        job_.restart();
    else if (now.progress != stamp_.progress)
        job_.refresh();
}

void Pane::followProgress() {
    const Study& study = workspace_.studies.study();
    if (study.problem && !view_.empty() && !stopped_ && ViewStamp(study, view_).progress != stamp_.progress)
        job_.refresh();
}

void Pane::showEvent(QShowEvent* /*event*/) {
    job_.restart();
}

Work Pane::makeWork() {
    Study study = workspace_.studies.study();
    stamp_ = {};
    if (!study.problem) {
        guarantees_.cancel();
        showMessage({});
    }
    if (!study.problem || view_.empty() || !isVisible())
        return {};
    stamp_ = ViewStamp(study, view_, goesAhead());
    stopped_ = false;
    if (showsCard()) {
        guarantees_.follow();
        return [this, study](const JobContext& context) -> Reply {
            return [this, card = methodCard(study, context.task)] {
                quickCard_ = card;
                showCard();
            };
        };
    }
    if (const auto frozen = plot_->dragRanges())
        setZoom(study.experiment.view, view_, frozen);
    computedFor_ = figureSize();
    refits_ = std::exchange(refitting_, false) ? refits_ + 1 : 0;
    return [this,
            request =
                ViewRequest{
                    study, view_, computedFor_.width(), computedFor_.height(), true, {}, false, goesAhead()}](
               const JobContext& context) mutable -> Reply {
        request.preview = [&](Figure rough) {
            context.post(
                [this, view = request.view, figure = std::make_shared<const Figure>(std::move(rough))] {
                    showFigure(view, figure);
                });
        };
        return [this, view = request.view,
                figure = std::make_shared<const Figure>(buildFigure(request, context.task))] {
            showFigure(view, figure);
            emit updated();
        };
    };
}

/// Most of the card does not wait for the runs. Working that out meanwhile leaves it in the cache.
void Pane::prepareCard() {
    cardAhead_ = workspace_.jobs.start(
        [study = workspace_.studies.study()](const JobContext& context) {
            methodCard(study, context.task);
            return Reply();
        },
        [](const Failure&) {});
}

void Pane::showFigure(const std::string& view, const std::shared_ptr<const Figure>& figure) {
    if (view != view_)
        return;
    if (!figure->obstacle.empty()) {
        showMessage(qText(figure->obstacle));
        return;
    }
    // A figure may be older than the latest zoom, which must not jump back meanwhile.
    std::optional<stepscope::Box> held = plot_->dragRanges();
    if (const auto zoom = zoomOf(workspace_.document.experiment().view, view_);
        !held && zoom && (!figure->x.logarithmic || zoom->x.low > 0) &&
        (!figure->y.logarithmic || zoom->y.low > 0))
        held = zoom;
    header_->setOffers(figure->offers);
    pages_->setCurrentWidget(plot_);
    plot_->setFigure(figure, held);
}

void Pane::showCard() {
    MethodCard card = quickCard_;
    guarantees_.complete(card);
    card_->setCard(std::move(card));
    pages_->setCurrentWidget(card_);
    emit updated();
}

void Pane::showMessage(const QString& text) {
    message_->setText(text);
    pages_->setCurrentWidget(message_);
}

void Pane::showBusy() {
    header_->showProgress(job_.busy() ? std::optional(job_.progress()) : std::nullopt);
    if (!job_.busy())
        busyTimer_.stop();
    else if (pages_->currentWidget() == message_ && message_->text().isEmpty())
        message_->setText(tr("Computing…"));
}

void Pane::contextMenuEvent(QContextMenuEvent* event) {
    if (showsCard())
        return;
    auto* const menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(tr("&Reset Zoom"), this, &Pane::resetZoom);
    menu->addAction(tr("&Options…"), header_, &PaneHeader::openOptions);
    menu->addSeparator();
    menu->addAction(tr("&Copy Figure"), this, &Pane::copyRequested);
    menu->addAction(tr("&Export…"), this, &Pane::exportRequested);
    menu->popup(event->globalPos());
}

} // namespace stepscope::ui
