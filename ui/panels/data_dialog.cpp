#include "ui/panels/data_dialog.h"

#include "core/data/data_source.h"
#include "core/experiment/edits.h"
#include "core/view/figure.h"
#include "ui/forms/parameter_form.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

namespace stepscope::ui {
namespace {

void offer(Parameter& parameter, const std::string& none, const Texts& names) {
    parameter.kind = ValueKind::Choice;
    if (!none.empty())
        parameter.choices.push_back({"", none});
    for (const std::string& name : names)
        parameter.choices.push_back({name, name});
}

Parameters choicesFor(const Settings& objective, const DataPreview& preview) {
    Parameters parameters;
    Texts columns;
    for (const DataPreview::Column& column : preview.columns)
        columns.push_back(column.name);
    for (Parameter parameter : objectiveParameters(objective)) {
        const std::string& key = parameter.key;
        parameter.advanced = false;
        if (key == "kind")
            std::erase_if(parameter.choices, [&preview](const Choice& kind) {
                return findParameter(objectiveParameters({{"kind", kind.key}}),
                                     preview.arrays.empty() ? "target" : "matrix") == nullptr;
            });
        else if (std::ranges::count(preview.keys, key) == 0 &&
                 !(objective.has(key) && key != "features" && !parameter.onlyWith.empty()))
            continue;
        if (key == "target" && (preview.named || preview.allColumns))
            offer(parameter, "", columns);
        if (key == "positive" && !preview.labels.empty()) {
            const char* const usual = preview.labels.size() > 2 ? "Choose a label" : "The later of the two";
            offer(parameter, objective.is("kind", "logistic") ? usual : "None: use the numbers",
                  preview.labels);
        }
        if ((key == "matrix" || key == "rhs") && preview.arrays.size() > 1)
            offer(parameter, "Automatic", preview.arrays);
        else if (key == "rhs")
            parameter.kind = ValueKind::Path;
        parameters.push_back(std::move(parameter));
    }
    return parameters;
}

} // namespace

DataDialog::DataDialog(Workspace& workspace, const Settings& objective, const QString& question,
                       DataFiles files, QWidget* parent)
    : QDialog(parent), workspace_(workspace),
      draft_{.objective = objective, .folder = workspace.document.experiment().folder},
      description_(headingLabel(tr("Reading…"), this)), form_(new ParameterForm(this)),
      table_(new QTableWidget(this)), notices_(plainLabel(this)), problem_(plainLabel(this)),
      files_(std::move(files)),
      job_(
          workspace.jobs, [this] { return makePreview(); },
          [this](const Failure& failure) {
              showPreview({.description = "The file cannot be used", .problem = failure.message});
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
    QLabel* const asking = plainLabel(this);
    asking->setObjectName("question");
    asking->setText(question);
    asking->setVisible(!question.isEmpty());
    setWindowTitle(qPath(draft_.dataPath().filename()));
    useInk(notices_, ink::muted);
    form_->setFixedWidth(fontMetrics().averageCharWidth() * 46);
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, this);
    accept_ = buttons->button(QDialogButtonBox::Ok);
    accept_->setObjectName("accept");
    accept_->setEnabled(false);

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
    layout->addWidget(asking);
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
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(form_, &ParameterForm::browseRequested, this, [this] {
        askForExistingFile(
            this, tr("Choose the Right-Hand Side"), tr("All files (*)"),
            [this](const std::filesystem::path& path) { setObjectiveKey("rhs", path.string()); });
    });
    job_.restart();
}

DataDialog::~DataDialog() {
    workspace_.jobs.discard(std::make_shared<DataFiles>(std::move(files_)));
}

void DataDialog::setObjectiveKey(const std::string& key, const std::optional<Value>& value) {
    Settings& objective = draft_.objective;
    const Value file = *objective.find("file");
    // What was chosen for other columns, or for another use of them, would now be an error.
    if (key == "header" || key == "matrix" || key == "rhs")
        objective.erase("target");
    if (key == "header" || key == "matrix" || key == "rhs" || key == "target")
        objective.erase("positive");
    if (key == "header" || key == "matrix" || key == "target" || key == "one_hot")
        objective.erase("features");
    setField(draft_, {Section::Objective, 0, key}, value);
    objective.set("file", file);
    accept_->setEnabled(false);
    job_.restart();
}

Work DataDialog::makePreview() {
    return [this, data = workspace_.studies.data(), draft = draft_](const JobContext& context) -> Reply {
        const DataFiles files =
            data->files(draft.dataPath(), draft.dataPath("rhs"), draft.objective, context.task);
        return [this, files, preview = previewData(files, draft.objective, context.task)] {
            files_ = files;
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
    Settings objective = draft_.objective;
    for (const DataPreview::Column& column : preview_.columns)
        if (column.target && std::ranges::count(preview_.keys, "target") > 0)
            objective.set("target", column.name);
    objective.setIfMissing("header", preview_.header);
    accept_->setEnabled(preview_.problem.empty());
    form_->display(choicesFor(objective, preview_), objective);
    fillTable();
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
        const bool usable =
            !draft_.objective.is("kind", "matrix") && (column.numeric || draft_.objective.flag("one_hot"));
        auto* const role = new QTableWidgetItem(column.numeric ? tr("feature") : tr("text"));
        if (column.target)
            role->setText(tr("target"));
        if (usable && !column.target && preview_.allColumns)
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
