#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"
#include "ui/window/file_controller.h"

#include <QSignalSpy>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

class BackgroundTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void aCursorMoveOrAZoomRedrawsOnlyThePanesThatShowIt() {
        const WindowDriver driver;
        driver.choose("view", "worst-case", &driver.pane(1));
        driver.settle();
        const QSignalSpy convergence(&driver.pane(0), &Pane::updated);
        const QSignalSpy worstCase(&driver.pane(1), &Pane::updated);
        const QSignalSpy region(&driver.pane(2), &Pane::updated);
        QTest::keyClick(&driver.plot(0), Qt::Key_Plus);
        driver.settle();
        QVERIFY(!convergence.empty() && worstCase.empty() && region.empty());
        driver.press(Qt::Key_Left, Qt::AltModifier);
        driver.settle();
        QVERIFY(!region.empty() && worstCase.empty());
    }

    void aHandleEditsItsOwnRunWhileThePlotsAreOutdated() {
        const WindowDriver driver;
        driver.press(Qt::Key_Down, Qt::ControlModifier);
        driver.settle();
        driver.click("liveBox");
        // The plots still show NAG-c, NSM and gradient descent. The document loses NAG-c, and selects NSM.
        driver.press(Qt::Key_Up, Qt::ControlModifier);
        driver.press(Qt::Key_D, Qt::ControlModifier | Qt::ShiftModifier);
        driver.settle();
        QCOMPARE(driver.experiment().runNames(), Texts({"NSM", "Gradient descent"}));
        const Point top = driver.figure(2).handles.back().at;
        QCOMPARE_NEAR(top.x, -1, 1e-9);
        driver.dragInPlot(2, top, {-0.5, 0});
        QCOMPARE_NEAR(driver.experiment().runs[0].valueOr("a", 0.0), 0.21, 0.01);
        QVERIFY(!driver.experiment().runs[1].has("a"));

        // Now NSM goes too. Its handle is still drawn, and must not edit the run that takes its place.
        driver.press(Qt::Key_F5);
        driver.settle();
        driver.press(Qt::Key_T, Qt::ControlModifier);
        driver.press(Qt::Key_Up, Qt::ControlModifier);
        driver.press(Qt::Key_Up, Qt::ControlModifier);
        driver.settle();
        const Handle stale = driver.figure(2).handles.back();
        driver.press(Qt::Key_D, Qt::ControlModifier | Qt::ShiftModifier);
        Experiment edited = driver.experiment();
        stale.move(edited, {-0.1, 0});
        QVERIFY(edited == driver.experiment());
    }

    void noSaveDropsOneThatIsWaiting() {
        const Scratch scratch;
        const WindowDriver driver(
            scratch.write("first.toml", "[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'"));
        FileController& files = *driver.window().parts().files;
        // No event is handled in between, so the first save is still under way for all the rest.
        Texts done;
        files.save([&] { done.emplace_back("first"); });
        files.saveTo(scratch.path("second.toml"), [&] { done.emplace_back("second"); });
        files.settleChanges([&] { done.emplace_back("close"); });
        files.save([&] { done.emplace_back("third"); });
        driver.settle();
        std::ranges::sort(done);
        QCOMPARE(done, Texts({"close", "first", "second", "third"}));
        QCOMPARE(driver.workspace().document.path().string(), scratch.path("second.toml"));
        QVERIFY(readExperiment(scratch.path("second.toml")).experiment == driver.experiment());
    }
};

STEPSCOPE_TEST(BackgroundTest)
#include "background_test.moc"
