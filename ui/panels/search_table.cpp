#include "ui/panels/search_table.h"

#include "ui/support/qt_text.h"

#include <QHeaderView>

namespace stepscope::ui {

SearchTable::SearchTable(Workspace& workspace, QWidget* parent) : QTreeWidget(parent), workspace_(workspace) {
    setObjectName("candidates");
    setAccessibleName(tr("Candidates of the step search"));
    setColumnCount(2);
    setToolTip(tooltipText("Double-click a candidate to use it."));
    setRootIsDecorated(false);
    setUniformRowHeights(true);
    header()->setSectionResizeMode(0, QHeaderView::ResizeToContents);
    hide();
    connect(&workspace.studies, &LiveStudy::statusChanged, this, &SearchTable::refresh);
    connect(this, &QTreeWidget::itemActivated, this, [this](const QTreeWidgetItem* item) {
        const std::size_t run = workspace_.document.selectedRun();
        workspace_.document.edit(
            tr("change of a"), [run, scale = item->data(0, Qt::UserRole).toDouble()](Experiment& experiment) {
                experiment.runs[run].set("a", scale);
            });
    });
}

void SearchTable::refresh() {
    const Study& study = workspace_.studies.study();
    const RecordPointer run = workspace_.selectedRecord();
    setVisible(run && run->searches());
    if (!run || !run->searches())
        return;
    const bool gaps = study.problem->gapIfKnown(0).has_value();
    const std::pair state(run->serial(), run->revision());
    if (std::exchange(showsGaps_, gaps) == gaps && state == shown_)
        return;
    shown_ = state;
    const SearchResult result = run->searchResult();
    clear();
    setHeaderLabels({tr("candidate a"), gaps ? tr("final f − f*") : tr("final f")});
    const auto scoreText = [&](double value) {
        return gaps ? roundedText(*study.problem->gapIfKnown(value), 3) : roundedText(value, 12);
    };
    setFixedHeight(8 * fontMetrics().height());
    const QTreeWidgetItem* best = nullptr;
    for (const auto& [scale, value, iterations] : result.candidates) {
        auto* const item = new QTreeWidgetItem(
            this, {qText(roundedText(scale)),
                   qText(std::isnan(value) ? "diverged at " + countText(iterations) : scoreText(value))});
        item->setData(0, Qt::UserRole, scale);
        if (scale != result.best)
            continue;
        QFont bold = font();
        bold.setBold(true);
        item->setFont(0, bold);
        item->setFont(1, bold);
        item->setText(0, item->text(0) + tr("  best"));
        best = item;
    }
    if (best != nullptr)
        scrollToItem(best, PositionAtCenter);
}

} // namespace stepscope::ui
