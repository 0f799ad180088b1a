#include "ui/panes/pane_grid.h"

#include "ui/panes/pane.h"
#include "ui/panes/pane_header.h"

#include <QApplication>

namespace stepscope::ui {

PaneGrid::PaneGrid(Workspace& workspace, QWidget* parent)
    : QSplitter(Qt::Vertical, parent), document_(workspace.document) {
    setObjectName("paneRows");
    setChildrenCollapsible(false);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        rows_[row] = new QSplitter(Qt::Horizontal, this);
        rows_[row]->setObjectName(QStringLiteral("paneRow%1").arg(row + 1));
        rows_[row]->setChildrenCollapsible(false);
    }
    for (std::size_t index = 0; index < paneCount; ++index) {
        Pane* const pane = panes_[index] = new Pane(workspace, rows_[index / 2]);
        pane->setObjectName(QStringLiteral("pane%1").arg(index + 1));
        connect(&pane->header(), &PaneHeader::viewChosen, this,
                [this, index](const std::string& view) { showInPane(index, view); });
        connect(&pane->header(), &PaneHeader::maximiseRequested, this, [this, index] {
            setCurrent(index);
            toggleMaximised();
        });
        connect(pane, &Pane::verdictChosen, this,
                [this, index](const std::string& view, const Settings& options) {
                    showVerdict(index, view, options);
                });
        connect(pane, &Pane::comparisonRequested, this, &PaneGrid::comparisonRequested);
        connect(pane, &Pane::theoremRequested, this, &PaneGrid::theoremRequested);
        connect(pane, &Pane::exportRequested, this, [this, pane] { emit exportRequested(pane->view()); });
        connect(pane, &Pane::copyRequested, this, [this, pane] { emit copyRequested(pane->view()); });
    }
    connect(qApp, &QApplication::focusChanged, this, [this](const QWidget*, const QWidget* now) {
        for (std::size_t index = 0; index < paneCount; ++index)
            if (panes_[index]->isAncestorOf(now))
                setCurrent(index);
    });
    connect(&document_, &Document::changed, this, &PaneGrid::follow);
    evenOut();
    follow();
    setCurrent(0);
}

PaneGrid::~PaneGrid() {
    // Focus moves on as the panes are destroyed.
    disconnect(qApp, nullptr, this, nullptr);
}

void PaneGrid::follow() {
    const Navigation navigation(document_.experiment().view);
    const Texts views = navigation.paneSlots();
    const bool maximised = navigation.maximised.has_value();
    if (maximised)
        setCurrent(*navigation.maximised);
    const std::size_t only = current_;
    for (std::size_t index = 0; index < paneCount; ++index) {
        panes_[index]->setView(views[index]);
        panes_[index]->header().setMaximised(maximised);
        if (const bool hidden = maximised && index != only; hidden != panes_[index]->isHidden())
            panes_[index]->setHidden(hidden);
    }
    for (std::size_t row = 0; row < rows_.size(); ++row)
        if (const bool hidden = maximised && row != only / 2; hidden != rows_[row]->isHidden())
            rows_[row]->setHidden(hidden);
    setCurrent(only);
}

void PaneGrid::setCurrent(std::size_t index) {
    current_ = index;
    for (std::size_t other = 0; other < paneCount; ++other)
        panes_[other]->header().setCurrent(other == index);
}

std::string PaneGrid::currentPlot() const {
    if (current().view() != methodCardKey)
        return current().view();
    const auto* const plot =
        std::ranges::find_if(panes_, [](const Pane* pane) { return pane->view() != methodCardKey; });
    return plot != panes_.end() ? (*plot)->view() : "convergence";
}

void PaneGrid::focusPane(std::size_t index) {
    if (Navigation(document_.experiment().view).maximised)
        document_.setView("maximised", static_cast<double>(index + 1));
    setCurrent(index);
    current().focusContent();
}

void PaneGrid::showInPane(std::size_t index, const std::string& view) {
    Texts views = Navigation(document_.experiment().view).panes;
    views[index] = view;
    document_.setView("panes", views);
}

void PaneGrid::toggleMaximised() {
    document_.setView("maximised", Navigation(document_.experiment().view).maximised
                                       ? std::nullopt
                                       : std::optional<Value>(static_cast<double>(current_ + 1)));
}

void PaneGrid::showVerdict(std::size_t cardIndex, const std::string& view, const Settings& options) {
    Texts views = Navigation(document_.experiment().view).panes;
    auto target = static_cast<std::size_t>(std::ranges::find(views, view) - views.begin());
    // Otherwise above or below the card, which leaves the card itself and the convergence in sight.
    if (target == paneCount)
        target = cardIndex == 2 ? 3 : cardIndex ^ 2U;
    views[target] = view;
    document_.edit(tr("change of view"), [&](Experiment& experiment) {
        experiment.view.set("panes", views);
        experiment.view.erase("maximised");
        const Settings now = withDefaults(viewKindOf(view).options, optionsOf(experiment.view, view));
        for (const auto& [key, value] : options)
            if (*now.find(key) != value)
                setViewOption(experiment.view, view, key, value);
    });
    focusPane(target);
}

void PaneGrid::stopSlowViews() {
    for (Pane* const pane : panes_)
        pane->stop();
}

void PaneGrid::evenOut() {
    for (QSplitter* const splitter : {static_cast<QSplitter*>(this), rows_[0], rows_[1]})
        splitter->setSizes({10'000, 10'000});
}

} // namespace stepscope::ui
