#include "ui/panels/comparison_dialog.h"

#include "core/data/data_source.h"
#include "core/storage/experiment_file.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QClipboard>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

namespace stepscope::ui {

struct ComparisonDialog::Others {
    std::vector<std::filesystem::path> files;
    std::shared_ptr<Memo> found = std::make_shared<Memo>();

    /// A file that cannot be used is left out, with a note. Python code in it is never run.
    void addTo(std::vector<Efforts>& all, std::string& note, double tolerance, const Task& task) const {
        for (const std::filesystem::path& file : files) {
            const auto measure = [&](const Task& work) {
                DataSource data;
                const Study study = prepareStudy(readExperiment(file).experiment, data, work);
                for (const RecordPointer& run : study.runs)
                    run->search(*study.problem, work);
                return effortsOf(study, nameOfExperiment(study.experiment, file.string()), tolerance, work);
            };
            try {
                all.push_back(*found->get<Efforts>(fileStamp(file) + file.string() + exactText(tolerance),
                                                   task, measure, mostRuns));
            } catch (const InputError& error) {
                note += joined({"", file.filename().string(), "is left out:", error.what()}, " ");
            }
        }
    }
};

ComparisonDialog::ComparisonDialog(Workspace& workspace, QWidget* parent)
    : QDialog(parent), workspace_(workspace), table_(new QTableWidget(this)), note_(plainLabel(this)),
      tolerance_(new QComboBox(this)), measure_(new QComboBox(this)),
      analyses_(new QCheckBox(tr("Show the &analyses"), this)), others_(std::make_shared<Others>()),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) { note_->setText(sentence(failure.message)); }) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Compare Runs"));
    table_->setObjectName("comparison");
    table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table_->setTabKeyNavigation(false);
    table_->verticalHeader()->hide();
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
    layout->addLayout(makeControls());
    layout->addWidget(table_);
    layout->addWidget(note_);
    layout->addWidget(buttons);
    resize(
        QSize(fontMetrics().averageCharWidth() * 150, fontMetrics().height() * 21).boundedTo(parent->size()));

    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(&workspace.studies, &LiveStudy::studyChanged, &job_, &LatestJob::restart);
    connect(&workspace.studies, &LiveStudy::progressed, &job_, &LatestJob::refresh);
    job_.restart();
}

QLayout* ComparisonDialog::makeControls() {
    for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10, 1e-12})
        tolerance_->addItem(tr("Until ‖∇f‖ is %1 of its start").arg(qText(roundedText(tolerance))),
                            tolerance);
    tolerance_->setCurrentIndex(tolerance_->findData(usualTolerance));
    tolerance_->setObjectName("tolerance");
    tolerance_->setAccessibleName(tr("Tolerance"));
    for (const Choice& measure : effortMeasures())
        measure_->addItem(qText(measure.label), qText(measure.key));
    measure_->setObjectName("measure");
    measure_->setAccessibleName(tr("Measure"));
    measure_->hide();
    analyses_->setObjectName("analyses");
    auto* const add = new QPushButton(tr("Add an &Experiment…"), this);
    add->setObjectName("addExperiment");
    add->setAutoDefault(false);
    connect(add, &QPushButton::clicked, this, [this] {
        askForExistingFile(this, tr("Add an Experiment"), tr("Experiments (*.toml)"),
                           [this](const std::filesystem::path& file) {
                               Others more = *others_;
                               more.files.push_back(file);
                               others_ = std::make_shared<Others>(std::move(more));
                               measure_->show();
                               analyses_->hide();
                               job_.restart();
                           });
    });
    for (const QComboBox* const box : {tolerance_, measure_})
        connect(box, &QComboBox::activated, &job_, &LatestJob::restart);
    connect(analyses_, &QCheckBox::toggled, &job_, &LatestJob::restart);
    auto* const row = new QHBoxLayout;
    for (QWidget* const widget : std::initializer_list<QWidget*>{tolerance_, measure_, analyses_})
        row->addWidget(widget);
    row->addStretch();
    row->addWidget(add);
    return row;
}

Work ComparisonDialog::makeWork() {
    if (!workspace_.studies.study().problem) {
        display({.columns = {{}}, .note = "There are no runs to compare yet."});
        return {};
    }
    const Study& study = workspace_.studies.study();
    // Timing a run while others go on would give false seconds.
    if (std::ranges::any_of(study.runs, [](const RecordPointer& run) {
            return run->status().phase != RunRecord::Phase::Ended;
        })) {
        note_->setText(tr("Waiting for the runs to end…"));
        return {};
    }
    const std::filesystem::path path = workspace_.document.path();
    return [this, study, others = others_, tolerance = tolerance_->currentData().toDouble(),
            name = nameOfExperiment(study.experiment, path.empty() ? "Untitled" : path.string()),
            measure = measure_->currentData().toString().toStdString(),
            analysed = analyses_->isChecked()](const JobContext& context) -> Reply {
        std::vector<Efforts> all{effortsOf(study, name, tolerance, context.task)};
        std::string faults;
        others->addTo(all, faults, tolerance, context.task);
        Comparison table = effortTable(all, tolerance, measure);
        if (analysed && others->files.empty())
            table.append(comparisonOf(study, context.task));
        return [this, table, faults] {
            display(table);
            note_->setText(note_->text() + qText(faults));
        };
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
    for (std::size_t row = 0; row < comparison.rows.size(); ++row) {
        for (std::size_t column = 0; column < comparison.columns.size(); ++column) {
            auto* const item = new QTableWidgetItem(qText(comparison.shownAt({row, column})));
            QFont font = table_->font();
            font.setBold(comparison.best.contains({row, column}));
            item->setFont(font);
            item->setTextAlignment(Qt::AlignVCenter | (column == 0 ? Qt::AlignLeft : Qt::AlignRight));
            table_->setItem(static_cast<int>(row), static_cast<int>(column), item);
        }
    }
    table_->resizeColumnsToContents();
}

} // namespace stepscope::ui
