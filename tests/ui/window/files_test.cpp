#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/forms/marked_line_edit.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"
#include "ui/window/banner.h"
#include "ui/window/file_controller.h"

#include <QAbstractButton>
#include <QCheckBox>
#include <QDialog>
#include <QLabel>
#include <QMessageBox>
#include <QMimeData>
#include <QScrollArea>
#include <QTableWidget>
#include <QTextBlock>
#include <QTextBrowser>

#include <QProcess>
#include <cstdlib>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

std::string alertOf(const WindowDriver& driver) {
    return driver.window().parts().alert->text().toStdString();
}

} // namespace

class FilesTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void saveThenOpenRestoresEverything() {
        const Scratch scratch;
        const WindowDriver first;
        first.type("a", "1/(5*L)");
        first.choose("view", "worst-case", &first.pane(1));
        first.choose("mainOption", "gradient", &first.pane(0));
        first.press(Qt::Key_Down, Qt::ControlModifier);
        first.press(Qt::Key_Left, Qt::AltModifier);
        first.settle();
        QTest::keyClick(&first.plot(0), Qt::Key_Plus);
        first.type("iterations", "999", false);
        first.press(Qt::Key_S, Qt::ControlModifier);
        first.answerFileDialog(scratch.path("mine"));
        QVERIFY(!first.window().isWindowModified());
        QCOMPARE(FileController::recentFiles().value(0).toStdString(), scratch.path("mine.toml"));

        const WindowDriver second;
        second.press(Qt::Key_O, Qt::ControlModifier);
        second.answerFileDialog(scratch.path("mine.toml"));
        Experiment expected = first.experiment();
        expected.folder = scratch.folder();
        QVERIFY(second.experiment() == expected);
        QCOMPARE(second.study().options().iterations, 999U);
        QCOMPARE(second.pane(1).view(), "worst-case");
        QVERIFY(second.plot(0).frame().x.range == first.plot(0).frame().x.range);
    }

    void closingWithUnsavedChangesAsks() {
        const Scratch scratch;
        const WindowDriver driver;
        driver.type("dimension", "7");
        driver.press(Qt::Key_Q, Qt::ControlModifier);
        driver.answerQuestion(QMessageBox::Cancel);
        QVERIFY(driver.window().isVisible());
        driver.press(Qt::Key_Q, Qt::ControlModifier);
        driver.answerQuestion(QMessageBox::Save);
        driver.answerFileDialog(scratch.path("kept.toml"));
        QVERIFY(!driver.window().isVisible());
        QCOMPARE(readExperiment(scratch.path("kept.toml")).experiment.objective.number("dimension"), 7.0);
        QCOMPARE(alertOf(WindowDriver()), "");
    }

    void aFailedSaveSaysSoAndKeepsTheWork() {
        const Scratch scratch;
        std::filesystem::create_directory(scratch.path("folder"));
        const WindowDriver driver(
            scratch.write("folder/e.toml", "[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'"));
        driver.type("dimension", "7");
        std::filesystem::remove_all(scratch.path("folder"));
        driver.press(Qt::Key_Q, Qt::ControlModifier);
        driver.answerQuestion(QMessageBox::Save);
        QVERIFY_CONTAINS(alertOf(driver), "the folder does not exist");
        QVERIFY(driver.window().isVisible() && driver.window().isWindowModified());
    }

    void theNextLaunchOffersWhatACrashLeft() {
        WindowDriver crashing;
        crashing.type("a", "-3");
        crashing.settle();
        QCOMPARE(alertOf(WindowDriver()), "");
        crashing.destroy();

        const WindowDriver next;
        QVERIFY_CONTAINS(alertOf(next), "unsaved changes");
        next.click("restore");
        next.settle();
        QCOMPARE(next.find<MarkedLineEdit>("a").text(), "-3");
        QVERIFY(next.window().isWindowModified());
        next.press(Qt::Key_Q, Qt::ControlModifier);
        next.answerQuestion(QMessageBox::Discard);
        QCOMPARE(alertOf(WindowDriver()), "");
    }

    void aFileThatCannotBeOpenedLeavesTheWindowAsItWas() {
        const Scratch scratch;
        const std::string body = "[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'\n";
        for (const auto& [text, message] :
             {std::pair<std::string, std::string>(body + "restrat = 1",
                                                  "e.toml:5: run 1, restrat: unknown key; did you mean"),
              {"format = 9\n" + body, "newer Stepscope"}}) {
            const WindowDriver driver(scratch.write("e.toml", text));
            QVERIFY_CONTAINS(alertOf(driver), message);
            QCOMPARE(driver.study().runs.size(), 3U);
        }
        // A bad value has a field, so the file opens and the field is marked.
        const WindowDriver driver(scratch.write("e.toml", body + "a = -1"));
        QVERIFY(driver.find<MarkedLineEdit>("a").marked());
    }

    void asksWhereAMovedDataFileIs() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write(
            "e.toml",
            "[objective]\nkind = 'least-squares'\nfile = 'gone.csv'\ntarget = 'u'\n[[run]]\nmethod = 'nsm'"));
        QVERIFY_CONTAINS(alertOf(driver), "gone.csv is not there");
        driver.click("locate");
        driver.answerFileDialog(scratch.write("found.csv", "u,v,w\n1,2,3\n4,5,7\n"));
        QVERIFY_CONTAINS(joined(driver.study().problem->traits().notices, " "), "The target is u.");
    }

    void theFormGivesAPositiveLassoWithAFreeIntercept() {
        const Scratch scratch;
        // Here y = 3u − 2v − 10, with orthogonal features. The minimiser is (2, 0, −10).
        scratch.write("d.csv", "u,v,y\n1,1,-9\n1,-1,-5\n-1,1,-15\n-1,-1,-11\n");
        const WindowDriver driver(scratch.write("e.toml",
                                                "[objective]\nkind = 'least-squares'\nfile = 'd.csv'\n"
                                                "[[run]]\nmethod = 'fista'"));
        driver.window().parts().files->previewData();
        driver.settle();
        auto& box = driver.find<QCheckBox>("intercept", &driver.find<QDialog>());
        QTest::keyClick(&box, Qt::Key_Space);
        driver.settle();
        QVERIFY(driver.find<QCheckBox>("intercept", &driver.find<QDialog>()).isChecked());
        driver.click("accept");
        driver.choose("term", "l1");
        driver.type("weight", "1");
        driver.type("lower", "0");
        driver.settle();
        QVERIFY(driver.experiment().objective.is("intercept", "free"));
        QCOMPARE_NEAR(driver.study().problem->minimum(Task::unwatched()).value_or(Minimum()).value, 4.5,
                      1e-12);
    }

    void aDroppedTableIsPreviewedAndChosenFrom() {
        const Scratch scratch;
        const WindowDriver driver;
        QMimeData mime;
        mime.setUrls({QUrl::fromLocalFile(QString::fromStdString(
            scratch.write("birds", "kind,wing,mass,year\nfinch,1.5,20,1\ncrow,NA,500,2\nwren,0.5,9,3\ncrow,4,"
                                   "450,2\nowl,3,300,1\nowl,3,310,3\nowl,3,320,3\n")))});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &mime, Qt::LeftButton, {});
        QDropEvent drop({9, 9}, Qt::CopyAction, &mime, Qt::LeftButton, {});
        QApplication::sendEvent(&driver.window(), &enter);
        QApplication::sendEvent(&driver.window(), &drop);
        driver.settle();
        QDialog* const dialog = &driver.find<QDialog>();
        QVERIFY(driver.find<QLabel>("question").text().contains("has 3 values"));
        QVERIFY(!driver.window().isWindowModified() && !driver.workspace().studies.failure());
        driver.choose("target", "kind", dialog);
        driver.settle();
        driver.choose("positive", "crow", dialog);
        driver.settle();
        auto& cells = driver.find<QTableWidget>("cells");
        QTest::mouseClick(cells.viewport(), Qt::LeftButton, {},
                          cells.visualItemRect(cells.item(0, 3)).topLeft() + QPoint(9, 10));
        driver.settle();
        driver.click("accept", dialog);
        driver.settle();
        QVERIFY(driver.experiment().objective.without({"file"}) ==
                Settings({{"kind", "logistic"},
                          {"target", "kind"},
                          {"positive", "crow"},
                          {"standardize", true},
                          {"features", Texts{"wing", "mass"}}}));
        QCOMPARE(driver.study().problem->traits().description, "birds: 6 rows × 2 features");
        QCOMPARE(driver.workspace().document.undoStack().count(), 1);
    }

    void aQuestionAboutDataCanBeCancelled() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("pets.csv", "a,y\n1,cat\n2,dog\n3,owl"));
        QVERIFY(driver.find<QAbstractButton>("accept").isEnabled());
        driver.press(Qt::Key_Escape);
        driver.settle();
        QVERIFY(driver.experiment().objective.is("kind", "hilbert") && !driver.window().isWindowModified());
    }

    void aClearTableJustRunsAndStandardisingIsOffered() {
        const Scratch scratch;
        const WindowDriver driver(
            scratch.write("houses.csv", "rooms,area,price\n1,3000,1.5\n2,7000,2.25\n4,8000,4"));
        QVERIFY(driver.window().findChild<QDialog*>() == nullptr &&
                driver.experiment().objective.is("kind", "least-squares"));
        QCOMPARE(driver.study().runs[0]->status().ending, Ending::Finished);
        driver.click("standardise");
        driver.settle();
        QVERIFY(driver.study().problem->smoothness(Task::unwatched()) < 2);
        // A file that cannot be used leaves no plots of the one before.
        driver.type("file", "absent.csv");
        driver.settle();
        QVERIFY(!driver.study().problem);
    }

    void exportAllWritesEveryFigureAndOverwritesNothing() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write(
            "experiment.toml", "iterations = 20\n[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = "
                               "'nag-c'\n[view]\nexport.dpi = 40\nguarantee.n = 6"));
        driver.press(Qt::Key_E, Qt::ControlModifier | Qt::ShiftModifier);
        driver.click("everyView");
        driver.click("chooseFolder");
        driver.answerFileDialog(scratch.folder());
        for (const ViewKind& view : viewCatalogue())
            for (const char* const ending : {".pdf", ".svg", ".png", ".csv", ".py"})
                QCOMPARE(contentsOf(scratch.path("figures/" + view.key + ending)).empty(),
                         view.key == "search");
        QVERIFY(readExperiment(scratch.path("figures/experiment.toml")).experiment.runs ==
                driver.experiment().runs);
        QCOMPARE(csvRows(contentsOf(scratch.path("figures/traces.csv"))).size(), 22U);
        QVERIFY(contentsOf(scratch.path("experiment.toml")).starts_with("iterations"));

        // The command line makes the same figure from the exported experiment.
        // Not through QProcess, whose way of forking the thread sanitizer cannot follow.
        qputenv("SCRATCH", scratch.folder().c_str());
        const char* const command = R"("$STEPSCOPE_PROGRAM" plot "$SCRATCH/figures/experiment.toml" )"
                                    R"(--view stability --output "$SCRATCH/again.svg")";
        const QStringList arguments{"plot",     scratch.path("figures/experiment.toml").c_str(),
                                    "--view",   "stability",
                                    "--output", scratch.path("again.svg").c_str()};
        QCOMPARE(onWindows ? QProcess::execute(qEnvironmentVariable("STEPSCOPE_PROGRAM"), arguments)
                           : std::system(command),
                 0);
        QVERIFY(contentsOf(scratch.path("again.svg")) == contentsOf(scratch.path("figures/stability.svg")));
    }

    void exportAllWritesThePanesWithTheirOwnOptionsAndTheData() {
        const Scratch scratch;
        scratch.write("rows.csv", "1,2,1\n3,1,0\n0,1,2\n");
        const WindowDriver driver(scratch.write(
            "e.toml", "[objective]\nkind = 'least-squares'\nfile = 'rows.csv'\n[[run]]\nmethod = "
                      "'nsm'\n[view]\nexport.dpi = 40\npanes = ['convergence', 'convergence']"));
        driver.choose("mainOption", "gradient", &driver.pane(0));
        driver.settle();
        QCOMPARE(driver.figure(0).y.column + " " + driver.figure(1).y.column, "gradient_norm gap");
        driver.press(Qt::Key_E, Qt::ControlModifier | Qt::ShiftModifier);
        driver.click("chooseFolder");
        driver.answerFileDialog(scratch.folder());
        std::filesystem::rename(scratch.path("figures"), scratch.path("moved"));
        QCOMPARE(readExperiment(scratch.path("moved/experiment.toml")).experiment.dataPath(),
                 scratch.path("moved/data/rows.csv"));
        QCOMPARE(contentsOf(scratch.path("moved/data/rows.csv")), contentsOf(scratch.path("rows.csv")));
        QVERIFY_CONTAINS(contentsOf(scratch.path("moved/figure.svg")), ">(b)</text>");
        QVERIFY(
            contentsOf(scratch.path("moved/convergence-2.csv")).starts_with("series,curve,iteration,gap"));
        QVERIFY(!std::filesystem::exists(scratch.path("moved/stability.csv")));
    }

    void f1OpensTheManualAtTheCurrentView() {
        const WindowDriver driver;
        driver.press(Qt::Key_3, Qt::ControlModifier);
        driver.press(Qt::Key_F1);
        const auto& browser = driver.find<QTextBrowser>("manualPage");
        QCOMPARE(browser.textCursor().block().text(), "Stability region");
    }
};

STEPSCOPE_TEST(FilesTest)
#include "files_test.moc"
