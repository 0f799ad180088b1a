#include "ui/window/menus.h"

#include "ui/document/examples.h"
#include "ui/export/export_dialog.h"
#include "ui/panels/cursor_bar.h"
#include "ui/panels/run_list.h"
#include "ui/panels/run_panel.h"
#include "ui/panes/pane.h"
#include "ui/panes/pane_grid.h"
#include "ui/panes/pane_header.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"
#include "ui/window/about.h"
#include "ui/window/application.h"
#include "ui/window/file_controller.h"
#include "ui/window/gallery.h"
#include "ui/window/help_window.h"
#include "ui/window/main_window.h"
#include "ui/window/method_paster.h"
#include "ui/window/run_bar.h"

#include <QActionGroup>
#include <QCoreApplication>
#include <QLineEdit>
#include <QMenuBar>
#include <QScrollArea>

namespace stepscope::ui {
namespace {

/// A menu would take a single ampersand for a shortcut's mark.
QString menuText(QString text) {
    return text.replace('&', "&&");
}

class MenuBuilder {
    Q_DECLARE_TR_FUNCTIONS(MenuBuilder)

public:
    explicit MenuBuilder(MainWindow& window)
        : window_(window), parts_(window.parts()), document_(window.workspace().document) {}

    void build() {
        fileMenu(*window_.menuBar()->addMenu(tr("&File")));
        editMenu(*window_.menuBar()->addMenu(tr("&Edit")));
        runMenu(*window_.menuBar()->addMenu(tr("&Run")));
        viewMenu(*window_.menuBar()->addMenu(tr("&View")));
        examplesMenu(*window_.menuBar()->addMenu(tr("E&xamples")));
        helpMenu(*window_.menuBar()->addMenu(tr("&Help")));
    }

private:
    /// `act` must not refer to this builder, which is soon gone.
    static QAction* add(QMenu& menu, const QString& name, const QString& text, const QKeySequence& shortcut,
                        std::function<void()> act) {
        QAction* const action = menu.addAction(text, shortcut);
        action->setObjectName(name);
        QObject::connect(action, &QAction::triggered, &menu, std::move(act));
        return action;
    }

    void fileMenu(QMenu& menu) {
        MainWindow* const window = &window_;
        FileController* const files = parts_.files.get();
        Exporter* const exporter = parts_.exporter.get();
        const PaneGrid* const panes = parts_.panes;
        // What is typed but not yet committed belongs in the file too.
        const auto commitTyping = [window] {
            if (auto* const field = qobject_cast<QLineEdit*>(window->focusWidget()))
                emit field->editingFinished();
        };
        add(menu, "new", tr("&New"), QKeySequence::New, [files] { files->open("example:default"); });
        add(menu, "open", tr("&Open Experiment or Data…"), QKeySequence::Open,
            [files] { files->askAndOpen(); });
        QMenu* const recent = menu.addMenu(tr("Open &Recent"));
        QObject::connect(&menu, &QMenu::aboutToShow, recent, [recent, files] {
            recent->clear();
            for (const QString& path : FileController::recentFiles())
                add(*recent, "recent", menuText(path), {},
                    [files, path] { files->open(path.toStdString()); });
            recent->setEnabled(!recent->isEmpty());
        });
        add(menu, "save", tr("&Save"), QKeySequence::Save, [=] {
            commitTyping();
            files->save();
        });
        add(menu, "saveAs", tr("Save &As…"), Qt::CTRL | Qt::SHIFT | Qt::Key_S, [=] {
            commitTyping();
            files->saveAs();
        });
        menu.addSeparator();
        QAction* const exportView = add(menu, "export", tr("&Export Figure…"), Qt::CTRL | Qt::Key_E,
                                        [=] { window->openExportDialog(panes->currentPlot()); });
        exportView->setIcon(glyphIcon(Glyph::Export));
        exportView->setIconText(tr("Export"));
        exportView->setToolTip(tr("Export the current pane's figure or its numbers (Ctrl+E)"));
        parts_.runBar->addButton(exportView);
        add(menu, "exportTraces", tr("Export &Traces as CSV…"), {}, [=] {
            askForNewFile(window, tr("Export Traces"), "traces", "csv",
                          [exporter](const std::filesystem::path& path) { exporter->exportTraces(path); });
        });
        add(menu, "exportFunction", tr("Export &Worst Function…"), {}, [=] {
            askForNewFile(
                window, tr("Export the Worst Function"), "worst-function", "toml",
                [exporter](const std::filesystem::path& path) { exporter->exportWorstCase(path, true); });
        });
        add(menu, "exportCertificate", tr("Export &Certificate…"), {}, [=] {
            askForNewFile(
                window, tr("Export the Certificate"), "certificate", "csv",
                [exporter](const std::filesystem::path& path) { exporter->exportWorstCase(path, false); });
        });
        add(menu, "exportProof", tr("Export &Proof…"), {}, [=] {
            askForNewFile(window, tr("Export the Proof as a Script"), "proof", "py",
                          [exporter](const std::filesystem::path& path) { exporter->exportProof(path); });
        });
        add(menu, "exportTheorem", tr("Export T&heorem…"), {}, [=] {
            askForNewFile(
                window, tr("Export the Theorem as LaTeX"), "theorem", "tex",
                [exporter](const std::filesystem::path& path) { exporter->exportProof(path, true); });
        });
        add(menu, "exportAll", tr("Export A&ll…"), Qt::CTRL | Qt::SHIFT | Qt::Key_E,
            [=] { askToExportAll(window->workspace(), *exporter, window); });
        menu.addSeparator();
        add(menu, "quit", tr("&Quit"), Qt::CTRL | Qt::Key_Q, [window] { window->close(); });
    }

    void editMenu(QMenu& menu) {
        QAction* const undo = document_.undoStack().createUndoAction(&menu, tr("&Undo"));
        QAction* const redo = document_.undoStack().createRedoAction(&menu, tr("&Redo"));
        undo->setShortcut(Qt::CTRL | Qt::Key_Z);
        redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
        menu.addActions({undo, redo});
        menu.addSeparator();
        menu.addActions(parts_.runList->runActions());
        menu.addSeparator();
        add(menu, "pasteMethod", tr("&Paste a Method…"), QKeySequence::Paste,
            [paster = new MethodPaster(window_.workspace(), window_)] { paster->offer(); });
        menu.addActions(parts_.runPanel->editActions());
        add(menu, "copyFigure", tr("&Copy Figure"), QKeySequence::Copy,
            [exporter = parts_.exporter.get(), panes = parts_.panes] {
                exporter->copyView(panes->currentPlot());
            });
    }

    void runMenu(QMenu& menu) {
        RunPanel* const panel = parts_.runPanel;
        CursorBar* const cursor = parts_.cursor;
        const auto select = [&document = document_](std::size_t offset) {
            const std::size_t count = document.experiment().runs.size();
            document.setView("selected",
                             static_cast<double>(((document.selectedRun() + count + offset) % count) + 1));
        };
        menu.addActions(parts_.runBar->runActions());
        menu.addSeparator();
        add(menu, "nextRun", tr("Select &Next Run"), Qt::CTRL | Qt::Key_Down, [select] { select(1); });
        add(menu, "previousRun", tr("Select Pre&vious Run"), Qt::CTRL | Qt::Key_Up,
            [select] { select(static_cast<std::size_t>(-1)); });
        add(menu, "raise", tr("R&aise a"), Qt::ALT | Qt::Key_Up, [panel] { panel->nudgeScale(2); });
        add(menu, "lower", tr("L&ower a"), Qt::ALT | Qt::Key_Down, [panel] { panel->nudgeScale(-2); });
        menu.addActions(panel->improveActions());
        menu.addSeparator();
        menu.addAction(cursor->playAction());
        add(menu, "forward", tr("Cursor &Forward"), Qt::ALT | Qt::Key_Right, [cursor] { cursor->step(1); });
        add(menu, "back", tr("Cursor &Back"), Qt::ALT | Qt::Key_Left, [cursor] { cursor->step(-1); });
        menu.addSeparator();
        add(menu, "interpreter", tr("P&ython Interpreter…"), {},
            [code = parts_.code.get()] { code->askForInterpreter(); });
    }

    void viewMenu(QMenu& menu) {
        MainWindow* const window = &window_;
        PaneGrid* const panes = parts_.panes;
        QMenu* const views = menu.addMenu(tr("&Show in Current Pane"));
        for (std::string group; const Choice& view : viewChoices()) {
            if (std::exchange(group, view.group) != view.group)
                views->addSection(qText(group));
            add(*views, "show-" + qText(view.key), qText(view.label), {},
                [panes, key = view.key] { panes->showInCurrent(key); });
        }
        QMenu* const focus = menu.addMenu(tr("&Go to Pane"));
        const QStringList corners{tr("Top Left"), tr("Top Right"), tr("Bottom Left"), tr("Bottom Right")};
        for (int index = 0; index < corners.size(); ++index)
            add(*focus, "goToPane", corners[index], QKeySequence(QStringLiteral("Ctrl+%1").arg(index + 1)),
                [panes, index] { panes->focusPane(static_cast<std::size_t>(index)); });
        add(menu, "compare", tr("&Compare Runs…"), Qt::CTRL | Qt::Key_K, [window] { window->compareRuns(); });
        add(menu, "maximisePane", tr("&Maximise Pane"), Qt::CTRL | Qt::Key_M,
            [panes] { panes->toggleMaximised(); });
        add(menu, "paneOptions", tr("Pane &Options…"), Qt::CTRL | Qt::Key_Comma,
            [panes] { panes->current().header().openOptions(); });
        add(menu, "resetZoom", tr("Reset &Zoom"), {}, [panes] { panes->current().resetZoom(); });
        menu.addSeparator();
        add(menu, "larger", tr("&Larger Text"), {}, [] {
            setTextSize(textSize() + 1);
        })->setShortcuts({Qt::CTRL | Qt::Key_Plus, Qt::CTRL | Qt::Key_Equal});
        add(menu, "smaller", tr("Sm&aller Text"), Qt::CTRL | Qt::Key_Minus,
            [] { setTextSize(textSize() - 1); });
        add(menu, "normalText", tr("&Normal Text"), Qt::CTRL | Qt::Key_0, [] { setTextSize(0); });
        QMenu* const themes = menu.addMenu(tr("&Theme"));
        auto* const group = new QActionGroup(themes);
        for (const auto& [theme, text] :
             {std::pair("system", tr("&System")), {"light", tr("&Light")}, {"dark", tr("&Dark")}}) {
            QAction* const action =
                group->addAction(add(*themes, theme, text, {}, [name = theme] { setTheme(name); }));
            action->setCheckable(true);
            action->setChecked(currentTheme() == theme);
        }
        // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): `themes` owns the group.
        menu.addSeparator();
        add(menu, "sidebar", tr("Show or Hide Side &Panel"), Qt::Key_F9,
            [window] { window->showSidebar(window->parts().sidebar->isHidden()); });
        add(menu, "fullScreen", tr("&Full Screen"), Qt::Key_F11,
            [window] { window->setWindowState(window->windowState() ^ Qt::WindowFullScreen); });
        add(menu, "resetLayout", tr("&Reset Layout"), {}, [window] { window->resetLayout(); });
    }

    void examplesMenu(QMenu& menu) {
        FileController* const files = parts_.files.get();
        add(menu, "gallery", tr("&Gallery…"), Qt::CTRL | Qt::Key_G, [window = &window_, files] {
            auto* const gallery = new Gallery(window->workspace().jobs, window);
            QObject::connect(gallery, &Gallery::chosen, files,
                             [files](const std::string& name) { files->open("example:" + name); });
            gallery->open();
        });
        menu.addSeparator();
        std::map<std::string, QMenu*> groups;
        for (const Example& example : examples()) {
            QMenu*& group = groups[example.group];
            if (group == nullptr)
                group = menu.addMenu(qText(example.group));
            const Settings study = loadExperiment("example:" + example.name).experiment.study;
            QAction* const action = add(*group, "example:" + qText(example.name),
                                        menuText(qText(example.numbered(study.text("title")))), {},
                                        [files, &example] { files->open("example:" + example.name); });
            action->setToolTip(tooltipText(study.text("description")));
            group->setToolTipsVisible(true);
        }
    }

    void helpMenu(QMenu& menu) {
        MainWindow* const window = &window_;
        const auto show = [window](const QString& page, const QString& heading) {
            auto* const existing = window->findChild<HelpWindow*>();
            (existing != nullptr ? existing : new HelpWindow(window))->showPage(page, heading);
        };
        add(menu, "helpOnView", tr("Help on This &View"), QKeySequence::HelpContents,
            [show, panes = parts_.panes] {
                const std::string view(viewOfSlot(panes->current().view()));
                show("views.md", view == methodCardKey ? "Method card" : qText(viewKindOf(view).label));
            });
        add(menu, "manual", tr("&Manual"), {}, [show] { show("tour.md", {}); });
        add(menu, "keys", tr("&Keyboard Shortcuts"), {}, [show] { show("tour.md", "Keyboard"); });
        menu.addSeparator();
        add(menu, "about", tr("&About Stepscope"), {}, [window] { showAbout(window); });
    }

    MainWindow& window_;
    const MainWindow::Parts& parts_;
    Document& document_;
};

} // namespace

void buildMenus(MainWindow& window) {
    MenuBuilder(window).build();
}

} // namespace stepscope::ui
