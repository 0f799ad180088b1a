#include "ui/window/run_bar.h"

#include "core/view/figure.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QProgressBar>
#include <QToolButton>

namespace stepscope::ui {

RunBar::RunBar(Workspace& workspace, QWidget* parent)
    : QWidget(parent), workspace_(workspace),
      run_(makeAction("run", tr("&Run"), Qt::Key_F5,
                      tr("Run what has changed or was stopped, or else everything again"))),
      pause_(makeAction("pause", tr("&Pause"), Qt::Key_F6,
                        tr("Pause or resume the runs, or stop the playback"))),
      stop_(makeAction("stop", tr("&Stop"), Qt::Key_Escape,
                       tr("Stop loading, searching, running or exporting"))),
      live_(makeAction("live", tr("&Live"), Qt::CTRL | Qt::Key_L,
                       tr("Run again after every edit. Turn this off for heavy problems"))),
      progress_(new QProgressBar(this)), status_(plainLabel(this, false)), error_(plainLabel(this, false)) {
    auto* const layout = new QHBoxLayout(this);
    layout->setContentsMargins(6, 3, 6, 3);
    layout->setSpacing(4);
    run_->setIcon(glyphIcon(Glyph::Play));
    pause_->setIcon(glyphIcon(Glyph::Pause));
    stop_->setIcon(glyphIcon(Glyph::Stop));
    pause_->setCheckable(true);
    for (QAction* const action : {run_, pause_, stop_})
        addButton(action);
    live_->setCheckable(true);
    live_->setChecked(true);
    auto* const live = new QCheckBox(tr("Live"), this);
    live->setObjectName("liveBox");
    live->setChecked(true);
    live->setToolTip(live_->toolTip());
    layout->addWidget(live);
    layout->addSpacing(8);
    progress_->setFixedSize(130, 12);
    progress_->setTextVisible(false);
    progress_->setAccessibleName(tr("Progress"));
    layout->addWidget(progress_);
    useInk(status_, ink::muted);
    useInk(error_, ink::alarm);
    for (QLabel* const label : {status_, error_}) {
        label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        layout->addWidget(label, 1);
    }

    LiveStudy& studies = workspace.studies;
    connect(run_, &QAction::triggered, &studies, &LiveStudy::run);
    connect(pause_, &QAction::triggered, &studies, &LiveStudy::pause);
    connect(pause_, &QAction::triggered, this, &RunBar::pauseRequested);
    connect(stop_, &QAction::triggered, &studies, &LiveStudy::stop);
    connect(stop_, &QAction::triggered, this, &RunBar::stopRequested);
    connect(live_, &QAction::toggled, &studies, &LiveStudy::setLive);
    connect(live_, &QAction::toggled, live, &QCheckBox::setChecked);
    connect(live, &QCheckBox::toggled, live_, &QAction::setChecked);
    connect(&studies, &LiveStudy::statusChanged, this, &RunBar::refresh);
    messageTimer_.setSingleShot(true);
    connect(&messageTimer_, &QTimer::timeout, this, [this] { showMessage({}); });
    refresh();
}

QAction* RunBar::makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                            const QString& tip) {
    auto* const action = new QAction(text, this);
    action->setObjectName(name);
    action->setShortcut(shortcut);
    action->setToolTip(tr("%1 (%2)").arg(tip, shortcut.toString(QKeySequence::NativeText)));
    return action;
}

void RunBar::addButton(QAction* action) {
    QToolButton* const button = toolButton(action->objectName() + "Button", action->iconText(), {}, this);
    button->setDefaultAction(action);
    button->setAutoRaise(true);
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    layout()->addWidget(button);
}

void RunBar::showMessage(const QString& message, bool ongoing) {
    message_ = message;
    ongoing_ = ongoing;
    if (message.isEmpty() || ongoing)
        messageTimer_.stop();
    else
        messageTimer_.start(8000);
    refresh();
}

QString RunBar::currentStatus() const {
    const LiveStudy& studies = workspace_.studies;
    if (const auto& failure = studies.failure())
        return sentence(failure->message) + (studies.study().problem && studies.outdated()
                                                 ? tr(" The plots show the last good settings.")
                                                 : QString());
    if (!message_.isEmpty())
        return message_;
    if (studies.state() == LiveStudy::State::Paused)
        return tr("Paused.");
    if (!progress_->isHidden())
        return qText(studies.progress().stage) + u'…';
    if (studies.state() != LiveStudy::State::Idle)
        return text_;
    if (studies.outdated())
        return tr("The plots do not show the latest edits. Press Run.");
    const auto& runs = studies.study().runs;
    return std::ranges::any_of(
               runs, [](const RecordPointer& run) { return run->status().ending == Ending::Cancelled; })
               ? tr("Stopped. Run starts again.")
               : QString();
}

void RunBar::refresh() {
    const LiveStudy& studies = workspace_.studies;
    const LiveStudy::State state = studies.state();
    // Work that is over in a blink should not make the bar flicker under a slider.
    if (state == LiveStudy::State::Idle)
        busyFor_.invalidate();
    else if (!busyFor_.isValid())
        busyFor_.start();
    const bool busy = state == LiveStudy::State::Paused || (busyFor_.isValid() && busyFor_.elapsed() > 150);
    pause_->setChecked(state == LiveStudy::State::Paused);
    progress_->setVisible(busy || ongoing_);
    const double fraction = busy ? studies.progress().fraction : -1;
    progress_->setRange(0, fraction < 0 ? 0 : 1000);
    progress_->setValue(static_cast<int>(1000 * fraction));

    const bool failed = studies.failure().has_value();
    if (!failed && status_->isHidden())
        text_.clear();
    text_ = currentStatus();
    status_->setVisible(!failed);
    error_->setVisible(failed);
    layout()->activate();
    QLabel* const label = failed ? error_ : status_;
    label->setText(fontMetrics().elidedText(text_, Qt::ElideRight, label->width()));
    label->setToolTip(text_.isEmpty() ? QString() : tooltipText(text_.toStdString()));
}

void RunBar::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

} // namespace stepscope::ui
