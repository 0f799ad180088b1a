#include "ui/panels/rule_dialog.h"

#include "core/experiment/as_rule.h"
#include "core/experiment/edits.h"
#include "core/experiment/rule_notices.h"
#include "core/method/flow/flow.h"
#include "core/method/rule/rule_method.h"
#include "core/method/typed_names.h"
#include "core/view/figure.h"
#include "ui/forms/rule_edit.h"
#include "ui/plots/math_html.h"
#include "ui/support/plot_style.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QTextBrowser>

namespace stepscope::ui {

RuleDialog::RuleDialog(Workspace& workspace, Settings run, std::optional<RunId> edited, QWidget* parent)
    : QDialog(parent), workspace_(workspace), run_(std::move(run)), edited_(edited),
      before_(new RuleEdit(1, this)), rule_(new RuleEdit(0, this)), understood_(new QTextBrowser(this)),
      job_(workspace.jobs, [this] { return read(); }, {}) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(edited_ ? tr("Edit the Method") : tr("Add a Method from a Paper"));
    rule_->setObjectName("largeRule");
    rule_->setAccessibleName(tr("Equations or rule"));
    rule_->setPlaceholderText(QStringLiteral("x_{k+1} = x_k − α ∇f(x_k) + β (x_k − x_{k−1})"));
    before_->setObjectName("largeBefore");
    before_->setAccessibleName(tr("Starting values"));
    understood_->setObjectName("understood");
    understood_->setAccessibleName(tr("What was understood"));
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, this);
    accept_ = buttons->addButton(edited_ ? tr("&Apply") : tr("&Add as a Run"), QDialogButtonBox::AcceptRole);
    accept_->setObjectName("acceptRule");
    toRule_ = buttons->addButton(tr("Turn into a &Rule"), QDialogButtonBox::ActionRole);
    toRule_->setObjectName("toRule");
    toRule_->setToolTip(tr("Replace the equations with the assignments that they stand for."));

    auto* const text = new QVBoxLayout;
    text->addWidget(headingLabel(tr("Equations as text or LaTeX, or a rule"), this));
    text->addWidget(rule_, 1);
    text->addWidget(headingLabel(tr("Starting values, if they are not above"), this));
    text->addWidget(before_);
    auto* const result = new QVBoxLayout;
    result->addWidget(headingLabel(tr("What Stepscope understands"), this));
    result->addWidget(understood_, 1);
    auto* const columns = new QHBoxLayout;
    columns->addLayout(text, 1);
    columns->addLayout(result, 1);
    auto* const layout = new QVBoxLayout(this);
    layout->addLayout(columns, 1);
    layout->addWidget(buttons);
    resize(QSize(fontMetrics().height() * 66, fontMetrics().height() * 30).boundedTo(parent->size() * 0.95));

    for (RuleEdit* const editor : {before_, rule_}) {
        editor->setUndoRedoEnabled(true);
        connect(editor, &QPlainTextEdit::textChanged, this, [this] {
            accept_->setEnabled(false);
            toRule_->setEnabled(false);
            job_.restart();
        });
    }
    connect(buttons, &QDialogButtonBox::accepted, this, &RuleDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(toRule_, &QPushButton::clicked, this, [this] {
        run_ = reading_.asRule.value_or(run_);
        showText();
    });
    showText();
    rule_->setFocus();
}

void RuleDialog::showText() {
    before_->setPlainText(qText(run_.text("before")));
    rule_->setPlainText(qText(run_.text("rule")));
}

RuleDialog::Reading RuleDialog::readingOf(Settings run, const Problem* problem, const Task& task) {
    const bool isFlow = flows::looksLikeFlow(run.text("rule"));
    if (isFlow) {
        Settings flow = run.without({"before", "rule", "output"});
        flow.set("method", "flow");
        flow.set("equation", run.text("rule"));
        run = withoutStrayKeys(runParameters(flow), flow);
    }
    const Names given = run.valueOr("parameters", Names());
    adoptTypedNames(run);
    Reading reading{run};
    try {
        if (const auto read = rules::translationOf(run)) {
            reading.typeset = read->typeset;
            reading.facts = read->facts;
        } else if (isFlow) {
            flows::FlowEquation equation = flows::equationOf(run);
            reading.typeset = {equation.typeset};
            reading.facts = std::move(equation.facts);
            reading.facts.emplace_back(
                "This is a differential equation. It is solved exactly, from the start point and at rest.");
        }
        for (const auto& [name, value] : run.valueOr("parameters", Names()))
            if (!given.contains(name))
                reading.facts.push_back(name + " has no value, so it becomes a slider that starts at " +
                                        roundedText(value) + ".");
        if (!isFlow) {
            rules::compile(rules::ruleOf(run));
            reading.doubts = noticesOnRule(run, problem);
        }
        if (problem != nullptr)
            reading.asRule = asRule(run, Plan(run, *problem, task));
    } catch (const InputError& error) {
        reading.error = error;
    }
    return reading;
}

Work RuleDialog::read() {
    Settings run = run_.without({"before"});
    run.set("rule", rule_->toPlainText().toStdString());
    if (!before_->toPlainText().trimmed().isEmpty())
        run.set("before", before_->toPlainText().toStdString());
    return [this, run, problem = workspace_.studies.study().problem](const JobContext& context) -> Reply {
        return [this, reading = readingOf(run, problem.get(), context.task)] { showReading(reading); };
    };
}

void RuleDialog::showReading(Reading reading) {
    // The text has moved on, and its own reading is under way.
    if (qText(reading.run.text(reading.run.has("equation") ? "equation" : "rule")) != rule_->toPlainText())
        return;
    reading_ = std::move(reading);
    const PlotStyle style = PlotStyle::forScreen(palette(), font());
    const InputError* const error =
        reading_.error && !rule_->toPlainText().trimmed().isEmpty() ? &*reading_.error : nullptr;
    QString html;
    for (const std::string& equation : reading_.typeset)
        html += "<p style='margin:4px 0'><big>" + mathHtml(equation) + "</big></p>";
    if (!reading_.error && reading_.typeset.empty())
        html += "<p>" + tr("This is a rule. Its assignments run in order, for n = 0, 1, 2, …") + "</p>";
    html += "<ul style='-qt-list-indent:0;margin-left:16px'>";
    for (const std::string& fact : reading_.facts)
        html += "<li>" + mathHtml(fact) + "</li>";
    for (const std::string& doubt : reading_.doubts)
        html += "<li><b>" + mathHtml(doubt) + "</b></li>";
    html += "</ul>";
    if (error != nullptr)
        html += "<p style='color:" + style.colour(ink::alarm).name() + "'>" +
                (error->line() > 0 ? tr("Line %1, column %2: ").arg(error->line()).arg(error->column())
                                   : QString()) +
                sentence(error->cause()).toHtmlEscaped() + "</p>";
    understood_->setHtml(html);
    for (const auto& [key, editor] :
         {std::pair("before", before_), {reading_.run.has("equation") ? "equation" : "rule", rule_}})
        editor->mark(error != nullptr && error->field().key == key ? error->line() : 0,
                     error != nullptr ? error->column() : 0);
    // A questioned name can be answered only in the side panel, so it does not hold the text back.
    accept_->setEnabled(!reading_.error || !questionedName(reading_.run).empty());
    toRule_->setEnabled(reading_.asRule.has_value());
}

void RuleDialog::accept() {
    try {
        workspace_.document.edit(
            edited_ ? tr("change of rule") : tr("pasted method"), [this](Experiment& experiment) {
                if (const auto place = edited_ ? experiment.placeOf(*edited_) : std::nullopt)
                    static_cast<Settings&>(experiment.runs[*place]) = reading_.run;
                else
                    experiment.view.set("selected", static_cast<double>(appendRun(experiment, reading_.run,
                                                                                  reading_.run.has("equation")
                                                                                      ? "Pasted flow"
                                                                                      : "Pasted method") +
                                                                        1));
            });
        QDialog::accept();
    } catch (const InputError& error) {
        understood_->setPlainText(sentence(error.cause()));
    }
}

} // namespace stepscope::ui
