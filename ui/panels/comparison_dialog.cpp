#include "ui/panels/comparison_dialog.h"

#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QClipboard>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

namespace stepscope::ui {

ComparisonDialog::ComparisonDialog(Workspace& workspace, QWidget* parent)
    : QDialog(parent), workspace_(workspace), table_(new QTableWidget(this)), note_(plainLabel(this)),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) { note_->setText(sentence(failure.message)); }) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Compare Runs"));
    table_->setObjectName("comparison");
    table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table_->setTabKeyNavigation(false);
    table_->verticalHeader()->hide();
    table_->horizontalHeader()->setStretchLastSection(true);
    note_->setText(tr("Computing…"));
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Close, this);
    const auto addCopy = [&](const QString& name, const QString& label, const QString* text) {
        QPushButton* const button = buttons->addButton(label, QDialogButtonBox::ActionRole);
        button->setObjectName(name);
        connect(button, &QPushButton::clicked, this,
                [text] { QGuiApplication::clipboard()->setText(*text); });
    };
    addCopy("copyTableLatex", tr("Copy as &LaTeX"), &latex_);
    addCopy("copyTableCsv", tr("Copy as CS&V"), &csv_);
    auto* const layout = new QVBoxLayout(this);
    layout->addWidget(table_);
    layout->addWidget(note_);
    layout->addWidget(buttons);
    resize(
        QSize(fontMetrics().averageCharWidth() * 150, fontMetrics().height() * 18).boundedTo(parent->size()));

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(&workspace.studies, &LiveStudy::studyChanged, &job_, &LatestJob::restart);
    connect(&workspace.studies, &LiveStudy::progressed, &job_, &LatestJob::refresh);
    job_.restart();
}

Work ComparisonDialog::makeWork() {
    if (!workspace_.studies.study().problem) {
        display({.columns = {{}}, .note = "There are no runs to compare yet."});
        return {};
    }
    return [this, study = workspace_.studies.study()](const JobContext& context) -> Reply {
        return [this, comparison = comparisonOf(study, context.task)] { display(comparison); };
    };
}

void ComparisonDialog::display(const Comparison& comparison) {
    latex_ = qText(comparison.latex());
    csv_ = qText(comparison.csv());
    note_->setText(qText(comparison.note));
    QStringList titles;
    for (const Comparison::Column& column : comparison.columns)
        titles.append(qText(column.title));
    table_->setColumnCount(static_cast<int>(titles.size()));
    table_->setHorizontalHeaderLabels(titles);
    table_->setRowCount(static_cast<int>(comparison.rows.size()));
    for (int row = 0; const auto& cells : comparison.rows) {
        for (int column = 0; const Comparison::Cell& cell : cells)
            table_->setItem(row, column++, new QTableWidgetItem(qText(Comparison::shown(cell))));
        ++row;
    }
    table_->resizeColumnsToContents();
}

} // namespace stepscope::ui
