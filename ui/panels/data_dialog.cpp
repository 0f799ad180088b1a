#include "ui/panels/data_dialog.h"

#include "core/data/data_source.h"
#include "core/experiment/edits.h"
#include "core/view/figure.h"
#include "ui/forms/parameter_form.h"
#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLabel>
#include <QTableWidget>

namespace stepscope::ui {
namespace {

Parameters choicesFor(const Settings& objective, const DataPreview& preview) {
    Parameters parameters;
    for (Parameter parameter : objectiveParameters(objective)) {
        parameter.advanced = false;
        if (parameter.key == "kind") {
            std::erase_if(parameter.choices, [](const Choice& kind) {
                return findParameter(objectiveParameters({{"kind", kind.key}}), "target") == nullptr;
            });
        } else if (parameter.key == "target" && preview.table) {
            parameter.kind = ValueKind::Choice;
            for (const DataPreview::Column& column : preview.columns)
                parameter.choices.push_back({column.name, column.name});
        } else if (parameter.key == "positive" && !preview.labels.empty()) {
            parameter.kind = ValueKind::Choice;
            const char* const usual = preview.labels.size() > 2 ? "Choose a label" : "The later of the two";
            parameter.choices.push_back(
                {"", objective.is("kind", "logistic") ? usual : "None: use the numbers"});
            for (const std::string& label : preview.labels)
                parameter.choices.push_back({label, label});
        } else if (parameter.kind != ValueKind::Flag) {
            continue;
        }
        parameters.push_back(std::move(parameter));
    }
    return parameters;
}

} // namespace

DataDialog::DataDialog(Workspace& workspace, QWidget* parent)
    : QDialog(parent), workspace_(workspace), description_(headingLabel(tr("Reading…"), this)),
      form_(new ParameterForm(this)), table_(new QTableWidget(this)), notices_(plainLabel(this)),
      problem_(plainLabel(this)),
      job_(
          workspace.jobs, [this] { return makePreview(); },
          [this](const Failure& failure) {
              showPreview({.description = "The file cannot be used",
                           .problem = failure.input ? failure.input->cause() : failure.message});
          }) {
    setAttribute(Qt::WA_DeleteOnClose);
    table_->setObjectName("cells");
    table_->setAccessibleName(tr("The first rows; tick the columns to use as features"));
    table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    table_->setSelectionMode(QAbstractItemView::NoSelection);
    table_->setTabKeyNavigation(false);
    table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    table_->horizontalHeader()->setResizeContentsPrecision(8);
    problem_->setObjectName("problem");
    useInk(problem_, ink::alarm);
    form_->setFixedWidth(fontMetrics().averageCharWidth() * 46);
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Ok, this);

    auto* const messages = new QVBoxLayout;
    messages->addWidget(problem_);
    messages->addWidget(notices_);
    messages->addStretch();
    auto* const top = new QHBoxLayout;
    top->setSpacing(18);
    top->addWidget(form_, 0, Qt::AlignTop);
    top->addLayout(messages, 1);
    auto* const layout = new QVBoxLayout(this);
    layout->addWidget(description_);
    layout->addLayout(top);
    layout->addWidget(table_, 1);
    layout->addWidget(buttons);
    resize(QSize(900, 520).boundedTo(parent->size()));

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(form_, &ParameterForm::edited, this,
            [this](const std::string& key, const std::optional<Value>& value) {
                setObjectiveKey(key, value == Value("") ? std::nullopt : value);
            });
    connect(table_, &QTableWidget::itemChanged, this, &DataDialog::toggleFeature);
    connect(&workspace.document, &Document::changed, &job_, &LatestJob::restart);
    job_.restart();
}

DataDialog::~DataDialog() {
    workspace_.jobs.discard(std::move(file_));
}

void DataDialog::setObjectiveKey(const std::string& key, const std::optional<Value>& value) {
    workspace_.document.edit(tr("change of %1").arg(qText(key)), [&](Experiment& experiment) {
        // The positive label and the features were chosen for the old target.
        if (key == "target")
            experiment.objective = experiment.objective.without({"positive", "features"});
        setField(experiment, {Section::Objective, 0, key}, value);
    });
}

Work DataDialog::makePreview() {
    const Experiment& experiment = workspace_.document.experiment();
    if (!experiment.objective.has("file"))
        return {};
    setWindowTitle(qPath(experiment.dataPath().filename()));
    return [this, data = workspace_.studies.data(), path = experiment.dataPath(),
            objective = experiment.objective](const JobContext& context) -> Reply {
        const auto file = data->file(path, context.task);
        return [this, file,
                preview = previewData(
                    file, objective, objective.is("kind", "logistic") ? TargetKind::Binary : TargetKind::Real,
                    context.task)] {
            file_ = file;
            showPreview(preview);
        };
    };
}

void DataDialog::showPreview(DataPreview preview) {
    preview_ = std::move(preview);
    description_->setText(qText(preview_.description));
    notices_->setText(qText(joined(preview_.notices, "\n")));
    problem_->setText(sentence(preview_.problem));
    problem_->setVisible(!preview_.problem.empty());
    Settings objective = workspace_.document.experiment().objective;
    for (const DataPreview::Column& column : preview_.columns)
        if (column.target)
            objective.set("target", column.name);
    form_->display(choicesFor(objective, preview_), objective);
    fillTable();
    emit previewed();
}

void DataDialog::fillTable() {
    const QSignalBlocker quiet(table_);
    const auto rows = static_cast<int>(preview_.columns.empty() ? 0 : preview_.columns.front().cells.size());
    table_->setColumnCount(static_cast<int>(preview_.columns.size()));
    table_->setRowCount(rows + 1);
    for (int row = 0; row <= rows; ++row)
        table_->setVerticalHeaderItem(row, new QTableWidgetItem(row == 0 ? tr("use") : QString::number(row)));
    for (int place = 0; const DataPreview::Column& column : preview_.columns) {
        table_->setHorizontalHeaderItem(place, new QTableWidgetItem(qText(column.name)));
        auto* const role = new QTableWidgetItem(column.numeric ? tr("feature") : tr("text"));
        if (column.target)
            role->setText(tr("target"));
        if (column.numeric && !column.target && preview_.allColumns)
            role->setCheckState(column.feature ? Qt::Checked : Qt::Unchecked);
        QFont bold;
        bold.setBold(column.target);
        role->setFont(bold);
        table_->setItem(0, place, role);
        for (int row = 1; const std::string& cell : column.cells) {
            auto* const item = new QTableWidgetItem(cell.empty() ? tr("missing") : qText(cell));
            item->setTextAlignment(Qt::AlignVCenter | (column.numeric ? Qt::AlignRight : Qt::AlignLeft));
            if (cell.empty() || (!column.feature && !column.target))
                item->setForeground(PlotStyle::forScreen(palette(), font()).colour(ink::muted));
            table_->setItem(row++, place, item);
        }
        ++place;
    }
    table_->resizeColumnsToContents();
}

void DataDialog::toggleFeature(const QTableWidgetItem* item) {
    preview_.columns[static_cast<std::size_t>(item->column())].feature = item->checkState() == Qt::Checked;
    Texts features;
    for (const DataPreview::Column& column : preview_.columns)
        if (column.feature)
            features.push_back(column.name);
    setObjectiveKey("features", features);
}

} // namespace stepscope::ui
