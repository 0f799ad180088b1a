#include "ui/panels/run_list.h"

#include "core/experiment/edits.h"
#include "core/view/figure.h"
#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QHeaderView>
#include <QScopedValueRollback>
#include <QStyledItemDelegate>
#include <QToolButton>
#include <QTreeWidget>

namespace stepscope::ui {
namespace {

std::string valueTextOf(const RunRecord& run, const Problem& problem) {
    const auto [phase, ending, cause] = run.status();
    if (run.leftOut())
        return "left out";
    if (phase == RunRecord::Phase::Searching)
        return "searching";
    if (hasFailed(ending) || ending == Ending::Cancelled)
        return endingText(*ending);
    const Trace::Rows rows = run.trace().rows();
    if (rows.size == 0)
        return "";
    const double value = rows.value[rows.size - 1];
    const auto gap = problem.gapIfKnown(value);
    if (gap && *gap < 0 && *gap > -1e-14 * std::abs(value))
        return "≈ 0";
    return gap ? roundedText(*gap, 2) : problem.named("f = ") + roundedText(value, 5);
}

/// Qt fills an open editor again whenever its cell changes, even if only the tooltip does. A result that
/// arrives would then wipe out a half-typed name.
class FillOnceDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    void setEditorData(QWidget* editor, const QModelIndex& index) const override {
        if (!editor->isVisible())
            QStyledItemDelegate::setEditorData(editor, index);
    }
};

} // namespace

RunList::RunList(Workspace& workspace, QWidget* parent)
    : QWidget(parent), workspace_(workspace), tree_(new QTreeWidget(this)),
      add_(makeAction("addRun", tr("&Add Run"), Qt::CTRL | Qt::Key_T,
                      [](Experiment& experiment, std::size_t) { return addRun(experiment); })),
      duplicate_(makeAction("duplicateRun", tr("&Duplicate Run"), Qt::CTRL | Qt::Key_D, duplicateRun)),
      rename_(makeAction("renameRun", tr("Re&name Run"), Qt::Key_F2, {})),
      remove_(makeAction("removeRun", tr("Re&move Run"), Qt::CTRL | Qt::SHIFT | Qt::Key_D, removeRun)) {
    setFocusProxy(tree_);
    tree_->setObjectName("runs");
    tree_->setAccessibleName(tr("Runs"));
    tree_->setColumnCount(2);
    tree_->setHeaderHidden(true);
    tree_->setRootIsDecorated(false);
    tree_->setUniformRowHeights(true);
    tree_->setAllColumnsShowFocus(true);
    tree_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    tree_->setItemDelegate(new FillOnceDelegate(tree_));
    tree_->header()->setStretchLastSection(false);
    tree_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    tree_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    tree_->setContextMenuPolicy(Qt::ActionsContextMenu);
    tree_->addActions(runActions());

    auto* const buttons = new QHBoxLayout;
    buttons->setSpacing(4);
    // The others are in the menus, and a double click renames.
    for (QAction* const action : {add_, remove_}) {
        QToolButton* const button = toolButton(action->objectName() + "Button", {}, {}, this);
        action->setIconText(action->iconText().section(' ', 0, 0));
        action->setToolTip(tr("%1 (%2)").arg(QString(action->text()).remove('&'),
                                             action->shortcut().toString(QKeySequence::NativeText)));
        button->setDefaultAction(action);
        button->setAccessibleName(QString(action->text()).remove('&'));
        button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
        buttons->addWidget(button);
    }
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(4);
    layout->addWidget(tree_);
    layout->addLayout(buttons);

    connect(rename_, &QAction::triggered, this, [this] { tree_->editItem(tree_->currentItem(), 0); });
    connect(tree_, &QTreeWidget::itemDoubleClicked, rename_, &QAction::trigger);
    connect(tree_, &QTreeWidget::itemChanged, this, &RunList::commit);
    connect(tree_, &QTreeWidget::currentItemChanged, this, [this](QTreeWidgetItem* item) {
        if (item != nullptr && !refreshing_)
            workspace_.document.setView("selected", tree_->indexOfTopLevelItem(item) + 1.0);
    });
    connect(&workspace.document, &Document::changed, this, &RunList::refreshRuns);
    connect(&workspace.studies, &LiveStudy::statusChanged, this, &RunList::refreshValues);
    refreshRuns();
}

QAction* RunList::makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                             const std::function<std::size_t(Experiment&, std::size_t)>& change) {
    auto* const action = new QAction(text, this);
    action->setObjectName(name);
    action->setShortcut(shortcut);
    if (!change)
        return action;
    connect(action, &QAction::triggered, this, [this, text, change] {
        const std::size_t selected = workspace_.document.selectedRun();
        workspace_.document.edit(QString(text).remove('&').toLower(), [&](Experiment& experiment) {
            experiment.view.set("selected", static_cast<double>(change(experiment, selected) + 1));
        });
    });
    return action;
}

void RunList::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange)
        refreshRuns();
}

void RunList::commit(const QTreeWidgetItem* item) {
    if (refreshing_)
        return;
    const auto run = static_cast<std::size_t>(tree_->indexOfTopLevelItem(const_cast<QTreeWidgetItem*>(item)));
    const std::string name = item->text(0).trimmed().toStdString();
    const bool renamed = name != workspace_.document.experiment().runNames()[run];
    const bool hidden = item->checkState(0) == Qt::Unchecked;
    workspace_.document.edit(renamed ? tr("rename run") : tr("show or hide run"),
                             [&](Experiment& experiment) {
                                 if (renamed)
                                     setField(experiment, {Section::Run, run, "name"},
                                              name.empty() ? std::nullopt : std::optional<Value>(name));
                                 setField(experiment, {Section::Run, run, "hidden"},
                                          hidden ? std::optional<Value>(true) : std::nullopt);
                             });
    refreshRuns();
}

void RunList::refreshRuns() {
    const QScopedValueRollback guard(refreshing_, true);
    const Experiment& experiment = workspace_.document.experiment();
    const Texts names = experiment.runNames();
    const auto count = static_cast<int>(names.size());
    const PlotStyle style = PlotStyle::forScreen(palette(), font());
    while (tree_->topLevelItemCount() > count)
        delete tree_->takeTopLevelItem(count);
    for (std::size_t run = 0; run < names.size(); ++run) {
        QTreeWidgetItem* item = tree_->topLevelItem(static_cast<int>(run));
        if (item == nullptr)
            item = new QTreeWidgetItem(tree_);
        item->setFlags(item->flags() | Qt::ItemIsEditable);
        item->setText(0, qText(names[run]));
        item->setCheckState(0, experiment.runs[run].hidden() ? Qt::Unchecked : Qt::Checked);
        // No two icons are equal, so setting one always repaints.
        if (const QColor colour = style.colour(experiment.runColour(run));
            item->data(0, Qt::UserRole) != colour) {
            item->setData(0, Qt::UserRole, colour);
            item->setIcon(0, swatchIcon(colour));
        }
        item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    }
    tree_->setCurrentItem(tree_->topLevelItem(static_cast<int>(workspace_.document.selectedRun())));
    tree_->setFixedHeight(
        (std::clamp(count, 2, 6) * std::max(tree_->sizeHintForRow(0), fontMetrics().height() + 2)) +
        (2 * tree_->frameWidth()) + 2);
    add_->setEnabled(names.size() < mostRuns);
    duplicate_->setEnabled(names.size() < mostRuns);
    remove_->setEnabled(names.size() > 1);
    refreshValues();
}

void RunList::refreshValues() {
    // Like the plots, the values go straight from the old to the new.
    if (workspace_.studies.settling())
        return;
    const QScopedValueRollback guard(refreshing_, true);
    const Study& study = workspace_.studies.study();
    const std::vector<RunTable>& tables = workspace_.document.experiment().runs;
    const auto& failure = workspace_.studies.failure();
    const QColor alarm = PlotStyle::forScreen(palette(), font()).colour(ink::alarm);
    for (int row = 0; row < tree_->topLevelItemCount(); ++row) {
        const auto index = static_cast<std::size_t>(row);
        // The document announces a change to the study before the list has its new rows.
        const RecordPointer run = index < tables.size() ? study.recordOf(tables[index].id) : nullptr;
        const bool faulty = failure && failure->input && failure->input->field().section == Section::Run &&
                            failure->input->field().run == index;
        QTreeWidgetItem* const item = tree_->topLevelItem(row);
        if (faulty)
            item->setText(1, tr("error"));
        else
            item->setText(1, run != nullptr ? qText(valueTextOf(*run, *study.problem)) : QString());
        item->setData(1, Qt::ForegroundRole,
                      faulty || (run != nullptr && hasFailed(run->status().ending)) ? QVariant(alarm)
                                                                                    : QVariant());
        item->setToolTip(0, (run != nullptr ? tooltipText(run->plan()->options().method->help) : QString()) +
                                tooltipText("Untick to hide the run. Double-click to rename it."));
        item->setToolTip(
            1, run != nullptr
                   ? tooltipText("The last f − f*, or f where f* is unknown: " + run->statusText() + ".")
                   : QString());
    }
}

} // namespace stepscope::ui
