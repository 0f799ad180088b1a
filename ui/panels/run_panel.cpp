#include "ui/panels/run_panel.h"

#include "core/experiment/as_rule.h"
#include "core/experiment/edits.h"
#include "core/experiment/followers.h"
#include "core/experiment/numpy_code.h"
#include "core/experiment/run_report.h"
#include "core/experiment/worst_function.h"
#include "core/view/figure.h"
#include "ui/forms/document_form.h"
#include "ui/forms/field_row.h"
#include "ui/forms/value_slider.h"
#include "ui/panels/improve_dialog.h"
#include "ui/panels/rule_tools.h"
#include "ui/panels/search_table.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QClipboard>
#include <QGuiApplication>
#include <QLabel>
#include <QMenu>
#include <QToolButton>

namespace stepscope::ui {

RunPanel::RunPanel(Workspace& workspace, QWidget* parent)
    : QWidget(parent), workspace_(workspace), form_(new DocumentForm(workspace, Section::Run, this)),
      tune_(makeAction("tune", tr("Find the Best &Step"), Qt::Key_F7,
                       tr("Try many values of a, and keep the one with the lowest final f."),
                       [this] { tune(); })),
      formulas_(makeAction("editAsFormulas", tr("Edit as α and β (&Formulas)"), Qt::CTRL | Qt::Key_F,
                           tr("Turn this method into multistep coefficients that you can change."),
                           [this] { editAsFormulas(); })),
      rule_(makeAction("editAsRule", tr("Edit as a Ru&le"), Qt::CTRL | Qt::Key_R,
                       tr("Turn this method into a loop of assignments that you can change."),
                       [this] { editAsRule(); })),
      latex_(makeAction("copyLatex", tr("Copy as LaTe&X"), {},
                        tr("Copy the method and its numbers to the clipboard."),
                        [this] { QGuiApplication::clipboard()->setText(latexText_); })),
      numpy_(makeAction("copyNumpy", tr("Copy as &NumPy"), {}, {},
                        [this] { QGuiApplication::clipboard()->setText(numpyText_); })),
      tuneAll_(makeAction("tuneNumbers", tr("&Tune All Its Numbers…"), Qt::SHIFT | Qt::Key_F7,
                          tr("Search for the best step, momentum and other numbers of this method."),
                          [this] { improve(false); })),
      design_(makeAction("design", tr("&Design a New Method…"), Qt::Key_F8,
                         tr("Search among all methods that remember up to four points."),
                         [this] { improve(true); })),
      value_(plainLabel(this, false)), marks_(plainLabel(this, false)),
      limit_(workspace.jobs, [this] { return findLimit(); }, {}),
      proof_(workspace.jobs, [this] { return findProvedScale(); }, {}) {
    value_->setObjectName("scaleValue");
    useInk(value_, ink::muted);
    form_->row("a")->addButton(value_);
    marks_->setObjectName("marks");
    marks_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    marks_->setAlignment(Qt::AlignRight);
    useInk(marks_, ink::muted);
    form_->row("a")->layout()->addWidget(marks_);
    connect(scaleSlider(), &ValueSlider::marksChanged, this, &RunPanel::showMarks);
    form_->attachBelow("beta", makeStepButtons());
    form_->attachBelow("rule", new RuleTools(workspace, this));
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(4);
    layout->addWidget(form_);
    auto* const tools = new QHBoxLayout;
    tools->setSpacing(4);
    tools->addWidget(makeMenuButton("improve", tr("Improve"),
                                    tr("Search for a better step, better numbers or a better method."),
                                    improveActions()));
    tools->addWidget(makeMenuButton("editMethod", tr("Edit method"),
                                    tr("Change the method itself, or copy it as LaTeX or as code."),
                                    editActions()));
    layout->addLayout(tools);
    layout->addWidget(new SearchTable(workspace, this));

    // Choosing a typed method starts from the method that was there, not from nothing.
    form_->intercept([this](const std::string& key, const std::optional<Value>& value) {
        if (key != "method" || !currentRun())
            return false;
        if (value == Value("rule") && rule_->isEnabled() && !currentPlan()->isTypedRule()) {
            editAsRule();
            return true;
        }
        const bool converts = value == Value("custom") && formulas_->isEnabled();
        if (converts)
            editAsFormulas();
        return converts;
    });
    connect(scaleSlider(), &ValueSlider::finished, &limit_, &LatestJob::restart);
    connect(&workspace.studies, &LiveStudy::statusChanged, this, [this] {
        if (const auto plan = currentPlan(); plan && std::exchange(shownPlan_, plan) != plan) {
            limit_.restart();
            followProvedScale(*plan);
        }
        // An edit's run is usually there in a millisecond, and the buttons should not blink meanwhile.
        if (currentRun() || workspace_.studies.state() != LiveStudy::State::Preparing)
            refreshButtons();
        else if (!grace_.isActive())
            grace_.start();
    });
    proofPause_.setSingleShot(true);
    proofPause_.setInterval(150);
    connect(&proofPause_, &QTimer::timeout, &proof_, &LatestJob::restart);
    grace_.setSingleShot(true);
    grace_.setInterval(100);
    connect(&grace_, &QTimer::timeout, this, &RunPanel::refreshButtons);
    refreshButtons();
}

QAction* RunPanel::makeAction(const QString& name, const QString& text, const QKeySequence& shortcut,
                              const QString& tip, const std::function<void()>& act) {
    auto* const action = new QAction(text, this);
    action->setObjectName(name);
    action->setShortcut(shortcut);
    action->setToolTip(tip);
    connect(action, &QAction::triggered, this, act);
    return action;
}

QToolButton* RunPanel::makeMenuButton(const QString& name, const QString& text, const QString& tip,
                                      const QList<QAction*>& actions) {
    QToolButton* const button = toolButton(name, text + " ▾", tip, this);
    button->setAccessibleName(text);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    auto* const menu = new QMenu(button);
    menu->addActions(actions);
    menu->setToolTipsVisible(true);
    // A button's own menu would run an event loop inside the click.
    connect(button, &QToolButton::clicked, menu,
            [menu, button] { menu->popup(button->mapToGlobal(QPoint(0, button->height()))); });
    return button;
}

QWidget* RunPanel::makeStepButtons() {
    auto* const box = new QWidget(this);
    auto* const layout = new QHBoxLayout(box);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->addStretch();
    const auto add = [&](QToolButton* button, int change) {
        layout->addWidget(button);
        connect(button, &QToolButton::clicked, this, [this, button, change] {
            const std::size_t run = workspace_.document.selectedRun();
            workspace_.document.edit(button->text().toLower(), [&](Experiment& experiment) {
                changeTypedSteps(experiment.runs[run], change);
            });
        });
        return button;
    };
    addStep_ = add(toolButton("addStep", tr("Add a step"),
                              tr("Reach one point further back. The new α₀ and β₀ start at 0."), box),
                   1);
    removeStep_ = add(
        toolButton("removeStep", tr("Remove a step"), tr("Drop the oldest point, with its α₀ and β₀."), box),
        -1);
    return box;
}

RecordPointer RunPanel::currentRun() const {
    const RecordPointer run = workspace_.selectedRecord();
    const Document& document = workspace_.document;
    return run && asWritten(run->settings()) ==
                       numericalSettings(document.experiment().runs[document.selectedRun()])
               ? run
               : nullptr;
}

std::shared_ptr<const Plan> RunPanel::currentPlan() const {
    const RecordPointer run = currentRun();
    return run ? run->plan() : nullptr;
}

ValueSlider* RunPanel::scaleSlider() const {
    return form_->row("a")->slider();
}

Work RunPanel::findLimit() {
    const auto plan = currentPlan();
    if (!plan) {
        // The last experiment's defaults would be wrong for one that has not been set up yet.
        if (!workspace_.studies.study().problem)
            form_->setUsual({});
        return {};
    }
    return [this, plan, run = currentRun(), options = currentRun()->options(),
            problem = workspace_.studies.study().problem](const JobContext& context) -> Reply {
        const bool expressible =
            !plan->options().method->typed && plan->method().recurrence().typedForm().definitions.empty();
        context.post([this, plan, expressible, hasRule = asRule(plan->settings(), *plan).has_value(),
                      latex = latexOfRun(*plan),
                      code = numpyCodeOf(*run, *problem, plan->options().method->label, context.task),
                      ignored = ignoresSchedule(plan->settings())] {
            latexText_ = qText(latex);
            numpyText_ = code ? qText(*code) : QString();
            numpy_->setToolTip(
                code ? tr("Copy the method as a Python function that needs only NumPy.")
                     : tooltipText("There is no code for this run, since " + code.whyNot() + "."));
            hasRule_ = hasRule;
            expressible_ = expressible;
            form_->setUsual(plan->settings());
            form_->setScheduleIgnored(ignored);
            refreshButtons();
        });
        const Task& task = context.task;
        const double scale = plan->method().scale();
        const double decade = std::pow(10, std::ceil(std::log10(scale) - 0.5));
        const auto typical =
            scalesWithStep(plan->method()) && problem->smoothness(task) > 0
                ? std::optional(typicalReach(plan->limit(task)) / problem->trustedSmoothness(task))
                : std::nullopt;
        const double smoothness = typical ? problem->smoothness(task) : 0;
        const auto show = [this, scale, typical, decade, smoothness] {
            smoothness_ = smoothness;
            showMarks();
            showScale(scale, typical.value_or(scaleSlider()->limit().value_or(decade)));
        };
        // The marks can take seconds for a long run, and the slider must work meanwhile.
        context.post([this, show, key = plan->keyWithoutScale()] {
            if (std::exchange(markedRows_, key) != key)
                scaleSlider()->setLimit(std::nullopt);
            show();
        });
        const StepLimits marks = RunReport(plan, options, *problem, task).marks([&](double stable) {
            context.post([this, stable] { scaleSlider()->setLimit(stable, scaleSlider()->unsafe()); });
        });
        return [this, show, marks] {
            scaleSlider()->setLimit(marks.stable ? marks.stable : marks.safe, marks.safe);
            show();
        };
    };
}

void RunPanel::followProvedScale(const Plan& plan) {
    const auto problem = workspace_.studies.study().problem;
    const std::string rows = plan.rowsKey() + std::to_string(static_cast<int>(plan.restart()));
    const bool stale = std::exchange(provedRows_, rows) != rows;
    if (std::exchange(provedProblem_, problem).lock() != problem || stale) {
        proof_.cancel();
        scaleSlider()->setProved(std::nullopt);
    }
    proofPause_.start();
}

Work RunPanel::findProvedScale() {
    const auto plan = currentPlan();
    if (!plan)
        return {};
    return [this, plan, options = currentRun()->options(),
            problem = workspace_.studies.study().problem](const JobContext& context) -> Reply {
        const auto proved = RunReport(plan, options, *problem, context.task).largestProvedScale();
        return [this, proved] { scaleSlider()->setProved(proved); };
    };
}

void RunPanel::showScale(double scale, double typical) {
    // By whole decades, so that the track holds still while a moves within it.
    Interval range{typical / 100, typical * 5};
    while (scale < range.low * 1.05 && range.low > 1e-290)
        range.low /= 10;
    while (scale > range.high / 1.05 && range.high < 1e290)
        range.high *= 10;
    ValueSlider* const slider = scaleSlider();
    slider->setScale(range, true, false);
    slider->showValue(scale);
}

void RunPanel::showMarks() {
    const QString whole = scaleSlider()->marksText(smoothness_);
    const bool fits = marks_->fontMetrics().horizontalAdvance(whole) <= marks_->width();
    marks_->setText(fits ? whole : scaleSlider()->marksText(0));
    marks_->setToolTip(scaleSlider()->toolTip());
    emit marksShown(marks_->text());
}

void RunPanel::refreshButtons() {
    grace_.stop();
    const RecordPointer run = currentRun();
    const bool searching = run && run->status().phase == RunRecord::Phase::Searching;
    tune_->setText(searching ? tr("Stop the &Search") : tr("Find the Best &Step"));
    tune_->setEnabled(!run || !(run->leftOut() || run->plan()->options().method->isFlow));
    // Where the field holds a formula or "search", show the number that it came to.
    const bool derived = run && (run->searches() ? run->searchResult().best.has_value()
                                                 : run->plan()->options().scaleIsFormula);
    const bool unfinished = searching || (run && run->searchWasStopped());
    value_->setText(derived ? (unfinished ? tr("%1 so far") : QStringLiteral("= %1"))
                                  .arg(qText(roundedText(run->plan()->method().scale())))
                            : QString());
    const Document& document = workspace_.document;
    emit scaleShown(qText(document.experiment().runNames()[document.selectedRun()] +
                          (run ? ":  a = " + roundedText(run->plan()->method().scale()) : "")));
    tuneAll_->setEnabled(run && !searching);
    design_->setEnabled(run && !searching);
    value_->setVisible(derived);
    rule_->setEnabled(run && hasRule_);
    latex_->setEnabled(run && !latexText_.isEmpty());
    numpy_->setEnabled(run && !numpyText_.isEmpty());
    formulas_->setEnabled(run && expressible_ && !run->plan()->options().method->typed);
    const std::size_t steps =
        workspace_.document.experiment().runs[workspace_.document.selectedRun()].texts("alpha").size();
    addStep_->setEnabled(steps < mostSteps);
    removeStep_->setEnabled(steps > 1);
}

void RunPanel::nudgeScale(int steps) {
    scaleSlider()->setValue(scaleSlider()->value() + (steps * scaleSlider()->singleStep()));
}

void RunPanel::tune() {
    const RecordPointer run = currentRun();
    if (run && run->status().phase == RunRecord::Phase::Searching) {
        workspace_.studies.stop();
        return;
    }
    const Field field{Section::Run, workspace_.document.selectedRun(), "a"};
    workspace_.document.edit(tr("tuning"),
                             [&field](Experiment& experiment) { setField(experiment, field, "search"); });
    // With Live off, or after Stop, the edit alone starts nothing.
    if (!workspace_.studies.live() || (run && run->searches() && run->status().ending == Ending::Cancelled))
        workspace_.studies.run();
}

void RunPanel::improve(bool designs) {
    if (!currentRun() || !design_->isEnabled())
        return;
    auto* const dialog = new ImproveDialog(workspace_, designs, window());
    // Over the side panel, so that the plots stay in sight.
    dialog->move(window()->mapToGlobal(QPoint(0, window()->height() / 5)));
    dialog->open();
}

void RunPanel::editAsFormulas() {
    const auto plan = currentPlan();
    if (!plan || !formulas_->isEnabled())
        return;
    convert(tr("edit as formulas"), [&](Settings& run) {
        stepscope::editAsFormulas(run, plan->settings(), plan->method().recurrence().typedForm());
    });
}

void RunPanel::editAsRule() {
    const auto plan = currentPlan();
    if (plan && rule_->isEnabled())
        convert(tr("edit as a rule"), [&](Settings& run) { run = asRule(run, *plan).value_or(run); });
}

void RunPanel::convert(const QString& description, const std::function<void(Settings&)>& change) {
    const std::size_t run = workspace_.document.selectedRun();
    workspace_.document.edit(description, [&](Experiment& experiment) {
        const Texts names = experiment.runNames();
        change(experiment.runs[run]);
        // A namesake would otherwise lose its number.
        for (std::size_t other = run; other < names.size(); ++other)
            if (experiment.runNames()[other] != names[other])
                experiment.runs[other].set("name", names[other]);
    });
}

} // namespace stepscope::ui
