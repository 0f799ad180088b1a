#include "ui/window/main_window.h"

#include "ui/document/examples.h"
#include "ui/export/export_dialog.h"
#include "ui/forms/document_form.h"
#include "ui/panels/comparison_dialog.h"
#include "ui/panels/cursor_bar.h"
#include "ui/panels/objective_panel.h"
#include "ui/panels/run_list.h"
#include "ui/panels/run_panel.h"
#include "ui/panels/step_strip.h"
#include "ui/panels/theorem_dialog.h"
#include "ui/panes/pane_grid.h"
#include "ui/support/qt_text.h"
#include "ui/support/question.h"
#include "ui/support/widgets.h"
#include "ui/window/banner.h"
#include "ui/window/desktop.h"
#include "ui/window/file_controller.h"
#include "ui/window/menus.h"
#include "ui/window/note_follower.h"
#include "ui/window/run_bar.h"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QLabel>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QScrollArea>
#include <QSettings>

namespace stepscope::ui {

MainWindow::MainWindow()
    : workspace_(std::make_unique<Workspace>(loadExperiment("example:default").experiment)),
      columns_(new QSplitter(this)) {
    auto* const central = new QWidget(this);
    parts_.runBar = new RunBar(*workspace_, central);
    parts_.alert = new Banner("alert", central);
    parts_.diskAlert = new Banner("diskAlert", central);
    parts_.files = std::make_unique<FileController>(*workspace_, *parts_.alert, *parts_.diskAlert, this);
    auto* const codeAlert = new Banner("codeAlert", central);
    parts_.code = std::make_unique<CodeFollower>(*workspace_, *codeAlert);
    parts_.exporter = std::make_unique<Exporter>(*workspace_);
    columns_->setObjectName("columns");
    columns_->setChildrenCollapsible(false);
    columns_->addWidget(makeSidebar());
    columns_->addWidget(makeStage());
    columns_->setStretchFactor(1, 1);
    auto* const layout = new QVBoxLayout(central);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(0);
    layout->addWidget(parts_.runBar);
    layout->addWidget(parts_.alert);
    layout->addWidget(parts_.diskAlert);
    layout->addWidget(codeAlert);
    layout->addWidget(columns_, 1);
    setCentralWidget(central);
    setAcceptDrops(true);
    buildMenus(*this);
    connectParts();
    followDocument();

    resize(QSize(1440, 880).boundedTo(screen()->availableSize() - roomForWindowFrame()));
    fitSidebar();
    const QSettings settings;
    restoreGeometry(settings.value("layout/window").toByteArray());
    for (QSplitter* const splitter : central->findChildren<QSplitter*>())
        splitter->restoreState(settings.value("layout/" + splitter->objectName()).toByteArray());
    orderTabsByLayout(this);
    parts_.runList->setFocus();
}

MainWindow::~MainWindow() {
    // Everything that refers to the workspace goes before it does.
    for (QObject* const source : std::initializer_list<QObject*>{&workspace_->document, &workspace_->studies})
        source->blockSignals(true);
    while (const QDialog* const dialog = findChild<QDialog*>())
        delete dialog;
    delete menuBar();
    delete centralWidget();
}

QWidget* MainWindow::makeSidebar() {
    auto* const content = new QWidget(this);
    auto* const objective = new ObjectivePanel(*workspace_, content);
    connect(objective, &ObjectivePanel::browseRequested, parts_.files.get(), &FileController::askForDataFile);
    connect(objective, &ObjectivePanel::previewRequested, parts_.files.get(), &FileController::previewData);
    parts_.runList = new RunList(*workspace_, content);
    parts_.runPanel = new RunPanel(*workspace_, content);

    auto* const layout = new QVBoxLayout(content);
    layout->setContentsMargins(8, 2, 6, 6);
    layout->setSpacing(4);
    const auto addSection = [&](const QString& title, std::initializer_list<QWidget*> widgets) {
        layout->addWidget(headingLabel(title, content));
        for (QWidget* const widget : widgets)
            layout->addWidget(widget);
        layout->addSpacing(8);
    };
    addSection(tr("Objective"), {objective});
    addSection(tr("Runs"), {parts_.runList});
    addSection(tr("Selected run"), {parts_.runPanel});
    addSection(tr("All runs"), {new DocumentForm(*workspace_, Section::Study, content)});
    layout->addStretch(1);

    parts_.sidebar = new QScrollArea(this);
    parts_.sidebar->setWidget(content);
    parts_.sidebar->setWidgetResizable(true);
    // One that came and went would move everything beside it.
    parts_.sidebar->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    parts_.sidebar->setFrameShape(QFrame::NoFrame);
    parts_.sidebar->setFocusPolicy(Qt::NoFocus);
    return parts_.sidebar;
}

QWidget* MainWindow::makeStage() {
    auto* const stage = new QWidget(this);
    parts_.note = new Banner("note", stage);
    parts_.panes = new PaneGrid(*workspace_, stage);
    parts_.stepStrip = new StepStrip(*parts_.runPanel, stage);
    parts_.cursor = new CursorBar(*workspace_, stage);
    auto* const layout = new QVBoxLayout(stage);
    layout->setContentsMargins(0, 0, 4, 0);
    layout->setSpacing(3);
    layout->addWidget(parts_.note);
    layout->addWidget(parts_.panes, 1);
    layout->addWidget(parts_.stepStrip);
    layout->addWidget(parts_.cursor);
    return stage;
}

void MainWindow::connectParts() {
    Exporter* const exporter = parts_.exporter.get();
    RunBar* const bar = parts_.runBar;
    connect(&workspace_->document, &Document::changed, this, &MainWindow::followDocument);
    connect(&workspace_->document, &Document::fileStateChanged, this, &MainWindow::followDocument);
    new NoteFollower(workspace_->document, *parts_.files, *parts_.note);
    connect(bar, &RunBar::pauseRequested, parts_.cursor, &CursorBar::stopPlaying);
    connect(bar, &RunBar::stopRequested, parts_.cursor, &CursorBar::stopPlaying);
    connect(parts_.panes, &PaneGrid::exportRequested, this, &MainWindow::openExportDialog);
    connect(parts_.panes, &PaneGrid::comparisonRequested, this, &MainWindow::compareRuns);
    connect(parts_.panes, &PaneGrid::theoremRequested, this, &MainWindow::showTheorem);
    connect(parts_.panes, &PaneGrid::copyRequested, exporter, &Exporter::copyView);
    connect(bar, &RunBar::stopRequested, parts_.panes, &PaneGrid::stopSlowViews);
    connect(bar, &RunBar::stopRequested, exporter, &Exporter::cancel);
    connect(parts_.files.get(), &FileController::succeeded, bar,
            [bar](const QString& message) { bar->showMessage(message); });
    connect(bar, &RunBar::stopRequested, parts_.files.get(), &FileController::stopOpening);
    connect(parts_.files.get(), &FileController::reading, bar,
            [bar](const QString& message) { bar->showMessage(message, !message.isEmpty()); });
    connect(exporter, &Exporter::progressed, bar,
            [bar](const QString& message) { bar->showMessage(message, true); });
    connect(exporter, &Exporter::succeeded, bar,
            [bar](const QString& message) { bar->showMessage(message); });
    connect(exporter, &Exporter::ended, this, [this](bool complete) {
        if (std::exchange(quitsAfterExport_, false) && complete)
            close();
    });
    connect(exporter, &Exporter::failed, bar, [bar, alert = parts_.alert](const QString& message) {
        bar->showMessage({});
        alert->showMessage(message, true);
    });
}

void MainWindow::followDocument() {
    const Document& document = workspace_->document;
    // Qt takes "[*]" in a title for the place of its own mark, unless it is doubled.
    setWindowTitle(document.displayName().replace("[*]", "[*][*]") + "[*]");
    setWindowModified(document.modified());
}

void MainWindow::open(const std::string& source) const {
    parts_.files->open(source);
}

void MainWindow::openExportDialog(const std::string& view) {
    (new ExportDialog(*workspace_, *parts_.exporter, view, this))->open();
}

void MainWindow::compareRuns() {
    showSingle<ComparisonDialog>();
}

void MainWindow::showTheorem() {
    showSingle<TheoremDialog>();
}

template <class Dialog>
void MainWindow::showSingle() {
    auto* const existing = findChild<Dialog*>();
    QDialog* const dialog = existing != nullptr ? existing : new Dialog(*workspace_, this);
    dialog->show();
    dialog->activateWindow();
}

void MainWindow::fitSidebar() {
    const int wanted = fontMetrics().horizontalAdvance("eigenvalues  Exponential: a · ratioⁿ 000000") + 44;
    columns_->setSizes({wanted, width() - wanted});
}

void MainWindow::showSidebar(bool shown) const {
    parts_.sidebar->setVisible(shown);
    parts_.stepStrip->standIn(!shown);
}

void MainWindow::resetLayout() {
    workspace_->document.edit({}, [](Experiment& experiment) {
        experiment.view = experiment.view.without({"panes", "maximised", "probe"});
    });
    showSidebar(true);
    parts_.panes->evenOut();
    fitSidebar();
}

void MainWindow::changeEvent(QEvent* event) {
    QMainWindow::changeEvent(event);
    if (event->type() == QEvent::FontChange)
        fitSidebar();
}

void MainWindow::askAboutExport() {
    const auto quitAfterwards = [this] {
        quitsAfterExport_ = parts_.exporter->busy();
        // A failure that came while the question was open must stay in sight.
        if (!quitsAfterExport_ && !(parts_.alert->alarming() && parts_.alert->isVisible()))
            close();
    };
    const auto quitNow = [this] {
        abandonsExport_ = true;
        close();
    };
    quitsAfterExport_ = false;
    ask(this, tr("Export Under Way"),
        tr("An export is still under way. If you quit now, some files will be missing."),
        {{QMessageBox::Ok, tr("&Finish, Then Quit"), quitAfterwards},
         {QMessageBox::Discard, tr("&Quit Now"), quitNow}});
}

void MainWindow::closeEvent(QCloseEvent* event) {
    // Typing that has not been committed yet counts as a change too.
    if (QWidget* const focused = focusWidget())
        focused->clearFocus();
    const bool abandons = std::exchange(abandonsExport_, false);
    if (parts_.exporter->busy() && !abandons) {
        event->ignore();
        askAboutExport();
        return;
    }
    if (!settled_ && (workspace_->document.modified() || parts_.files->saving())) {
        event->ignore();
        parts_.files->settleChanges([this, abandons] {
            settled_ = true;
            abandonsExport_ = abandons;
            close();
            settled_ = false;
        });
        return;
    }
    QSettings settings;
    settings.setValue("layout/window", saveGeometry());
    for (const QSplitter* const splitter : centralWidget()->findChildren<QSplitter*>())
        settings.setValue("layout/" + splitter->objectName(), splitter->saveState());
    workspace_->studies.stop();
    parts_.files->close();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (const QList<QUrl> urls = event->mimeData()->urls(); !urls.empty() && urls.front().isLocalFile())
        event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    if (const QList<QUrl> urls = event->mimeData()->urls(); !urls.empty())
        open(urls.front().toLocalFile().toStdString());
}

} // namespace stepscope::ui
