#include "ui/panes/pane_header.h"

#include "core/view/view.h"
#include "core/view/view_settings.h"
#include "ui/forms/choice_box.h"
#include "ui/forms/document_form.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QPainter>
#include <QProgressBar>
#include <QScreen>
#include <QToolButton>

namespace stepscope::ui {

PaneHeader::PaneHeader(Document& document, QWidget* parent)
    : QWidget(parent), document_(document), views_(new ChoiceBox(this)), main_(new QComboBox(this)),
      progress_(new QProgressBar(this)),
      stop_(toolButton("stopView", tr("Stop computing this view"), tr("Stop computing this view"), this)),
      options_(toolButton("options", tr("View options"), tr("Axes and other options of this view"), this)),
      export_(toolButton("exportView", tr("Export"), tr("Export this figure or its numbers (Ctrl+E)"), this)),
      maximise_(toolButton("maximise", tr("Maximise"), tr("Show only this pane, or all four again (Ctrl+M)"),
                           this)) {
    setBackgroundRole(QPalette::Window);
    setAutoFillBackground(true);
    setFocusProxy(views_);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    views_->setObjectName("view");
    views_->setAccessibleName(tr("View"));
    views_->setChoices(viewChoices());
    main_->setObjectName("mainOption");
    main_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    main_->setMaximumWidth(fontMetrics().height() * 12);
    progress_->setTextVisible(false);
    progress_->setMaximumSize(70, 10);

    auto* const layout = new QHBoxLayout(this);
    layout->setContentsMargins(3, 2, 2, 3);
    layout->setSpacing(3);
    ignoreWheelUnlessFocused(main_);
    layout->addWidget(views_);
    layout->addWidget(main_);
    layout->addStretch();
    layout->addWidget(progress_);
    for (const auto& [button, glyph] : {std::pair(stop_, Glyph::Stop),
                                        {options_, Glyph::Options},
                                        {export_, Glyph::Export},
                                        {maximise_, Glyph::Maximise}}) {
        button->setIcon(glyphIcon(glyph));
        button->setAutoRaise(true);
        layout->addWidget(button);
    }
    showProgress(std::nullopt);

    connect(views_, &QComboBox::activated, this,
            [this] { emit viewChosen(views_->currentData().toString().toStdString()); });
    connect(main_, &QComboBox::activated, this, [this] {
        document_.edit(tr("change of view"), [this](Experiment& experiment) {
            setViewOption(experiment.view, view_, mainOption()->key,
                          main_->currentData().toString().toStdString());
        });
    });
    connect(stop_, &QToolButton::clicked, this, &PaneHeader::stopRequested);
    connect(options_, &QToolButton::clicked, this, &PaneHeader::openOptions);
    connect(export_, &QToolButton::clicked, this, &PaneHeader::exportRequested);
    connect(maximise_, &QToolButton::clicked, this, &PaneHeader::maximiseRequested);
    connect(&document, &Document::changed, this, &PaneHeader::refreshMainOption);
}

const Parameter* PaneHeader::mainOption() const {
    if (view_.empty() || view_ == methodCardKey)
        return nullptr;
    const Parameters& options = viewKindOf(view_).options;
    const auto found = std::ranges::find(options, ValueKind::Choice, &Parameter::kind);
    return found == options.end() ? nullptr : &*found;
}

void PaneHeader::setView(const std::string& view) {
    view_ = view;
    offers_.clear();
    views_->setCurrentIndex(views_->findData(qText(viewOfSlot(view))));
    views_->setToolTip(views_->currentData(Qt::ToolTipRole).toString());
    const bool plot = view != methodCardKey;
    options_->setVisible(plot && !viewKindOf(view).options.empty());
    export_->setVisible(plot);
    main_->clear();
    const Parameter* const option = mainOption();
    fitMainOption();
    if (option == nullptr)
        return;
    for (const Choice& choice : option->choices)
        main_->addItem(qText(choice.label), qText(choice.key));
    main_->setToolTip(tooltipText(option->help));
    main_->setAccessibleName(qText(option->label));
    refreshMainOption();
}

void PaneHeader::refreshMainOption() {
    if (const Parameter* const option = mainOption()) {
        main_->setCurrentIndex(main_->findData(
            qText(withDefaults({*option}, optionsOf(document_.experiment().view, view_)).text(option->key))));
        fitMainOption();
    }
}

void PaneHeader::fitMainOption() {
    const auto widthOf = [this](const QComboBox* box) {
        return fontMetrics().horizontalAdvance(box->currentText()) + (2 * fontMetrics().height());
    };
    views_->setMinimumWidth(std::clamp(widthOf(views_), 60, std::max(60, width() / 2)));
    const bool fits = widthOf(views_) + widthOf(main_) + (3 * maximise_->sizeHint().width()) + 20 <= width();
    main_->setMinimumWidth(fits ? widthOf(main_) : 0);
    main_->setVisible(mainOption() != nullptr && fits);
}

void PaneHeader::resizeEvent(QResizeEvent* /*event*/) {
    fitMainOption();
}

void PaneHeader::setOffers(const Offers& offers) {
    offers_ = offers;
    refreshOptions();
}

void PaneHeader::openOptions() {
    if (options_->isHidden())
        return;
    auto* const popup = new QFrame(this, Qt::Popup);
    popup->setObjectName("optionsPopup");
    popup->setAttribute(Qt::WA_DeleteOnClose);
    popup->setFrameShape(QFrame::StyledPanel);
    auto* const layout = new QVBoxLayout(popup);
    layout->setSizeConstraint(QLayout::SetMinAndMaxSize);
    auto* const form = new OptionsForm(document_, popup);
    form->setFixedWidth(fontMetrics().averageCharWidth() * 48);
    layout->addWidget(form);
    refreshOptions();
    popup->adjustSize();
    // Above the button where there is room, so that the plot stays in sight.
    const QRect button(options_->mapToGlobal(QPoint()), options_->size());
    const QRect available = screen()->availableGeometry() & window()->frameGeometry();
    const int top =
        button.top() - popup->height() >= available.top() ? button.top() - popup->height() : button.bottom();
    const int left = top == button.bottom() && button.left() + popup->width() <= available.right()
                         ? button.left()
                         : button.right() - popup->width();
    popup->move(std::max(left, available.left()),
                std::max(std::min(top, available.bottom() - popup->height()), available.top()));
    popup->show();
    popup->nextInFocusChain()->setFocus();
}

void PaneHeader::refreshOptions() {
    for (OptionsForm* const form : findChildren<OptionsForm*>()) {
        Parameters options = viewKindOf(view_).options;
        Settings usual;
        for (Parameter& option : options) {
            if (!offers_.contains(option.key))
                continue;
            option.kind = ValueKind::Choice;
            option.choices = offers_.at(option.key);
            usual.set(option.key, option.choices.front().key);
        }
        form->setGroup(view_, options, usual);
    }
}

void PaneHeader::setMaximised(bool maximised) {
    // A new icon would have the whole window laid out again, on every edit.
    if (std::exchange(maximised_, maximised) != maximised)
        maximise_->setIcon(glyphIcon(maximised ? Glyph::Restore : Glyph::Maximise));
}

void PaneHeader::setCurrent(bool current) {
    if (std::exchange(current_, current) != current)
        update();
}

void PaneHeader::paintEvent(QPaintEvent* /*event*/) {
    // Menus and shortcuts act on the current pane, so it has to show which that is.
    if (current_)
        QPainter(this).fillRect(0, height() - 2, width(), 2,
                                palette().color(QPalette::Active, QPalette::Highlight));
}

void PaneHeader::showProgress(const std::optional<Progress>& progress) {
    progress_->setVisible(progress.has_value());
    stop_->setVisible(progress.has_value());
    if (!progress)
        return;
    progress_->setRange(0, progress->fraction < 0 ? 0 : 100);
    progress_->setValue(static_cast<int>(100 * progress->fraction));
    progress_->setToolTip(tooltipText(progress->stage));
}

bool PaneHeader::showsProgress() const {
    return !progress_->isHidden();
}

} // namespace stepscope::ui
