#include "ui/panels/cursor_bar.h"

#include "core/view/view_settings.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QToolButton>

namespace stepscope::ui {
namespace {

constexpr double frameMilliseconds = 40;

} // namespace

CursorBar::CursorBar(Workspace& workspace, QWidget* parent)
    : QWidget(parent), workspace_(workspace),
      play_(new QAction(glyphIcon(Glyph::Play), tr("&Play Iterations"), this)),
      slider_(new QSlider(Qt::Horizontal, this)), label_(plainLabel(this, false)),
      speed_(new QComboBox(this)) {
    play_->setObjectName("play");
    play_->setCheckable(true);
    play_->setShortcut(Qt::CTRL | Qt::Key_P);
    play_->setToolTip(tr("Play the iterations (Ctrl+P)"));
    QToolButton* const button = toolButton("playButton", tr("Play the iterations"), {}, this);
    button->setDefaultAction(play_);
    button->setAutoRaise(true);
    slider_->setObjectName("cursor");
    slider_->setAccessibleName(tr("Iteration cursor"));
    slider_->setToolTip(
        tooltipText("The iteration that every view shows. At the right end it follows the runs."));
    label_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    speed_->setObjectName("speed");
    speed_->setAccessibleName(tr("Speed of the playback"));
    speed_->setToolTip(speed_->accessibleName());
    for (const double factor : {0.1, 0.25, 0.5, 1.0, 2.0, 4.0})
        speed_->addItem(qText(exactText(factor) + "×"), factor);
    speed_->setCurrentIndex(speed_->findData(1.0));
    ignoreWheelUnlessFocused(speed_);
    auto* const layout = new QHBoxLayout(this);
    layout->setContentsMargins(4, 0, 8, 2);
    layout->addWidget(button);
    layout->addWidget(speed_);
    layout->addWidget(new QLabel(tr("iteration"), this));
    layout->addWidget(slider_, 1);
    layout->addWidget(label_);

    // A slow playback shows the same frames for longer, and a fast one skips some.
    const auto followSpeed = [this] {
        frames_.setInterval(static_cast<int>(frameMilliseconds / std::min(speed(), 1.0)));
    };
    followSpeed();
    connect(speed_, &QComboBox::currentIndexChanged, this, followSpeed);
    connect(&frames_, &QTimer::timeout, this, &CursorBar::advance);
    connect(play_, &QAction::toggled, this, &CursorBar::setPlaying);
    connect(slider_, &QSlider::valueChanged, this, &CursorBar::moveTo);
    connect(slider_, &QSlider::sliderPressed, this, &CursorBar::stopPlaying);
    connect(&workspace.document, &Document::replaced, this, &CursorBar::stopPlaying);
    connect(&workspace.studies, &LiveStudy::statusChanged, this, &CursorBar::refresh);
}

void CursorBar::refresh() {
    const Study& study = workspace_.studies.study();
    if (!study.problem)
        return;
    const std::size_t last = study.options().iterations;
    std::size_t reached = last;
    for (const RecordPointer& run : study.runs)
        if (run->status().phase != RunRecord::Phase::Ended)
            reached = std::min(reached, std::max<std::size_t>(run->trace().rows().size, 1) - 1);
    const auto cursor = Navigation(workspace_.document.experiment().view).cursor;
    // Following a run that ends within milliseconds would only make the handle flicker.
    const bool follows =
        workspace_.studies.state() != LiveStudy::State::Idle && !workspace_.studies.settling();
    const std::size_t shown = std::min(cursor.value_or(follows ? reached : last), last);
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, static_cast<int>(last));
    slider_->setPageStep(std::max(1, slider_->maximum() / 10));
    if (!slider_->isSliderDown())
        slider_->setValue(static_cast<int>(shown));
    label_->setText(qText(countText(shown) + " / " + countText(last)));
    label_->setMinimumWidth(
        fontMetrics().horizontalAdvance(qText(countText(last) + " / " + countText(last))));
}

void CursorBar::moveTo(int iteration) {
    workspace_.document.setView("cursor",
                                iteration >= slider_->maximum()
                                    ? std::nullopt
                                    : std::optional<Value>(static_cast<double>(std::max(iteration, 0))));
}

void CursorBar::step(int iterations) {
    moveTo(slider_->value() + iterations);
}

void CursorBar::stopPlaying() {
    play_->setChecked(false);
}

double CursorBar::speed() const {
    return speed_->currentData().toDouble();
}

void CursorBar::setPlaying(bool playing) {
    play_->setIcon(glyphIcon(playing ? Glyph::Pause : Glyph::Play));
    if (playing && slider_->value() >= slider_->maximum())
        moveTo(0);
    if (playing)
        frames_.start();
    else
        frames_.stop();
}

void CursorBar::advance() {
    // Slowly at first, where most happens.
    step(std::clamp(slider_->value() / 25, 1, std::max(1, slider_->maximum() / 150)) *
         std::max(static_cast<int>(speed()), 1));
    if (!Navigation(workspace_.document.experiment().view).cursor)
        play_->setChecked(false);
}

} // namespace stepscope::ui
