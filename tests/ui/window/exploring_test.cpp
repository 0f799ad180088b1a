#include "core/view/view_settings.h"
#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/forms/value_slider.h"
#include "ui/panels/method_card_view.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"

#include <QClipboard>
#include <QLabel>
#include <QLineEdit>
#include <QToolButton>
#include <QTreeWidget>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

QPoint placeOf(const ValueSlider& slider, double share) {
    return {static_cast<int>(slider.width() * share), slider.height() / 2};
}

} // namespace

class ExploringTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void opensWithThreeMethodsAlreadyDrawn() {
        const WindowDriver driver;
        for (const char* const name : {"NAG-c", "NSM", "Gradient descent"}) {
            QCOMPARE(seriesNamed(driver.figure(0), name).points.back().x, 1000.0);
            QVERIFY(!seriesNamed(driver.figure(1), name).points.empty() &&
                    !seriesNamed(driver.figure(2), name).points.empty());
        }
        QVERIFY(driver.openedCard().contains("without restart, λa reaches 0.25 of the allowed 0.333"));
        QCOMPARE(driver.find<ValueSlider>("aSlider").limit().value_or(0),
                 1 / (3 * driver.study().problem->smoothness(Task::unwatched())));
        QVERIFY(driver.window().minimumSizeHint().width() < 1280 &&
                driver.window().minimumSizeHint().height() < 640);
        QVERIFY(!driver.window().isWindowModified());
    }

    void theCardFitsItsPaneUntilItIsOpened() {
        const WindowDriver driver;
        const auto& card = driver.find<MethodCardView>();
        for (const char* const method : {"nag-c", "heavy-ball", "nsm", "ogm", "adam", "item"}) {
            driver.choose("method", method);
            driver.settle();
            QVERIFY2(card.document()->size().height() <= card.viewport()->height(), method);
        }
        const qsizetype closed = card.toPlainText().size();
        QVERIFY(driver.openedCard().size() > 2 * closed);
    }

    void typingOnTheListOfMethodsSearchesItsHelp() {
        const WindowDriver driver;
        QTest::keyClick(&driver.find("method"), Qt::Key_P);
        auto& search = driver.find<QLineEdit>("choiceSearch");
        QTest::keyClicks(&search, "olyak's method");
        QTest::keyClick(&search, Qt::Key_Return);
        QCOMPARE(driver.experiment().runs[0].text("method"), "heavy-ball");
    }

    void aTermAndNoiseAreOneFieldEach() {
        const WindowDriver driver;
        driver.choose("term", "box");
        driver.type("lower", "2");
        driver.type("upper", "1");
        driver.settle();
        QVERIFY(driver.find<QLabel>("lowerError").text().contains("at most the upper bound"));
        driver.type("lower", "0.25");
        driver.settle();
        QCOMPARE(driver.figure(0).y.title, "F − F* (F* estimated)");
        QVERIFY(driver.openedCard().contains("Unknown with a term"));
        QTest::mouseClick(driver.window().findChildren<QToolButton*>("more").back(), Qt::LeftButton);
        driver.type("noise", "0.1");
        driver.type("repeats", "9");
        driver.settle();
        QCOMPARE(driver.study().runs[0]->statusText(),
                 "finished after 1,000 iterations, with 0 of 9 repeats diverged");
        QVERIFY(!driver.openedCard().contains(u'✓') && driver.openedCard().contains("Noise gain"));
    }

    void draggingTheStepMovesEveryPaneAndUndoesInOneStep() {
        const WindowDriver driver;
        const RecordPointer untouched = driver.study().runs[1];
        auto& slider = driver.find<ValueSlider>("aSlider");
        WindowDriver::drag(slider, placeOf(slider, 0.3), placeOf(slider, 0.85), [&] { driver.settle(); });
        driver.settle();
        QVERIFY_CONTAINS(seriesNamed(driver.figure(0), "NAG-c").legend, "diverged");
        QVERIFY(seriesNamed(driver.figure(1), "NAG-c").points.back().y > 1);
        QVERIFY(driver.figure(2).handles.back().at.x < -1.0 / 3);
        QVERIFY(driver.openedCard().contains("Unstable"));
        QVERIFY(driver.study().runs[1] == untouched);

        driver.press(Qt::Key_Z, Qt::ControlModifier);
        driver.settle();
        QVERIFY(!driver.experiment().runs[0].has("a") && !driver.window().isWindowModified());
        QVERIFY(driver.openedCard().contains("Certified"));
        driver.press(Qt::Key_Y, Qt::ControlModifier);
        driver.settle();
        QVERIFY(driver.openedCard().contains("Unstable"));
    }

    /// A move draws some panes before its run has ended, and patches the card instead of setting it again.
    void afterEachMoveThePanesAreAsIfDrawnAfresh() {
        const WindowDriver driver;
        for (const char* const scale : {"0.1", "0.09", "0.2", "0.21", "0.1"}) {
            driver.type("a", scale);
            driver.settle();
            const Figure fresh = buildFigure({driver.study(), driver.pane(1).view()}, Task::unwatched());
            QCOMPARE(driver.figure(1).y.title, fresh.y.title);
            const MethodCard card = methodCard(driver.study(), Task::unwatched());
            const std::string shown =
                driver.find<MethodCardView>("card", &driver.pane(3)).toPlainText().toStdString();
            QVERIFY_CONTAINS(shown, card.hereText);
            QVERIFY_CONTAINS(shown, card.verdicts.front().brief);
        }
    }

    void aRestartTurnsHeavyBallsCardRedAndMovesTheMark() {
        const WindowDriver driver;
        driver.choose("kind", "spectrum");
        driver.choose("method", "heavy-ball");
        driver.settle();
        QVERIFY(driver.openedCard().contains("Overshoots") && driver.openedCard().contains(u'✓'));
        QVERIFY(driver.find<ValueSlider>("aSlider").limit() > 3.3);
        driver.choose("restart", "function");
        driver.settle();
        QVERIFY(driver.openedCard().contains("This run diverged at iteration 18") &&
                !driver.openedCard().contains(u'✓'));
        QCOMPARE_NEAR(driver.find<ValueSlider>("aSlider").limit().value_or(0), 2, 1e-8);
    }

    void aTypedListGetsItsOwnRegion() {
        const WindowDriver driver;
        driver.choose("method", "gradient-descent");
        driver.choose("schedule", "list");
        driver.type("values", "1, 7");
        driver.settle();
        QVERIFY(driver.openedCard().contains("over each period of 2 steps"));
        QVERIFY(driver.openedCard().contains("real interval [−0.369, 0]"));
        QVERIFY_CONTAINS(joined(driver.figure(2).notes, " "), "taken together: 2 steps for");
    }

    void goesFromChoosingAMethodToTheExportedFiles() {
        const Scratch scratch;
        const WindowDriver driver;
        driver.choose("kind", "sum-of-squares");
        driver.choose("method", "heavy-ball");
        driver.type("a", "0,1");
        driver.type("momentum", "0.4");
        driver.type("iterations", "50");
        driver.settle();
        driver.press(Qt::Key_E, Qt::ControlModifier);
        driver.click("oneColumn");
        driver.settle();
        QVERIFY(!driver.find<QLabel>("preview").pixmap().isNull());
        for (const auto& [button, name] :
             {std::pair("savePng", "figure.png"), {"savePdf", "figure"}, {"saveCsv", "figure.csv"}}) {
            driver.click(button);
            driver.answerFileDialog(scratch.path(name));
        }
        driver.click("copy");
        driver.settle();
        const QImage image(QString::fromStdString(scratch.path("figure.png")));
        QCOMPARE(image.size(), QSize(1004, 768));
        QCOMPARE(QGuiApplication::clipboard()->image().size(), image.size());
        QVERIFY(contentsOf(scratch.path("figure.pdf")).starts_with("%PDF"));
        const Texts last = csvRows(contentsOf(scratch.path("figure.csv"))).at(51);
        QCOMPARE(last[0] + " " + last[2], "Heavy ball 50");
        QCOMPARE_NEAR(parseNumber(last[3]).value_or(0), 1.754437808617627e-19, 1e-27);
    }

    void runsAreAddedRenamedHiddenAndRemoved() {
        const WindowDriver driver;
        driver.press(Qt::Key_D, Qt::ControlModifier);
        driver.click("addRunButton");
        QCOMPARE(driver.experiment().runNames(),
                 Texts({"NAG-c", "NAG-c 2", "NSM", "Gradient descent", "Heavy ball"}));
        driver.press(Qt::Key_F2);
        QTest::keyClicks(QApplication::focusWidget(), "<b>&");
        driver.press(Qt::Key_Return);
        driver.settle();
        QVERIFY(driver.openedCard().contains("<b>&"));
        QCOMPARE(seriesNamed(driver.figure(0), "<b>&").pen.colour, 4);

        auto& list = driver.find<QTreeWidget>("runs");
        QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                          list.visualItemRect(list.topLevelItem(2)).topLeft() + QPoint(9, 8));
        driver.settle();
        QVERIFY(driver.experiment().runs[2].flag("hidden"));
        QCOMPARE(std::ranges::count(driver.figure(0).series, "NSM", &Series::name), 0);
        driver.click("removeRunButton");
        driver.settle();
        QCOMPARE(driver.study().runs.size(), 4U);
        QCOMPARE(seriesNamed(driver.figure(0), "Gradient descent").pen.colour, 2);
    }

    void aResultThatArrivesDuringRenamingLeavesTheTypingAlone() {
        const WindowDriver driver;
        // No event is handled between these three, so the new run has no result yet.
        driver.click("addRunButton");
        QTest::keyClick(&driver.find("runs"), Qt::Key_F2);
        QTest::keyClicks(QApplication::focusWidget(), "Pol");
        driver.settle();
        QTest::keyClicks(QApplication::focusWidget(), "yak");
        driver.press(Qt::Key_Return);
        driver.settle();
        QCOMPARE(driver.experiment().runNames(), Texts({"NAG-c", "NSM", "Gradient descent", "Polyak"}));
    }

    void oneCursorDrivesEveryView() {
        const WindowDriver driver;
        QTest::keyClick(&driver.find("cursor"), Qt::Key_Home);
        for (int step = 0; step < 5; ++step)
            driver.press(Qt::Key_Right, Qt::AltModifier);
        driver.choose("mainOption", "step", &driver.pane(2));
        driver.settle();
        QCOMPARE(driver.figure(0).guides.back().at, 5.0);
        QCOMPARE(driver.figure(1).y.title, "root modulus at n = 5");
        QCOMPARE(driver.figure(2).x.title, "Re μ, at n = 5");
        QVERIFY(driver.openedCard().contains("at n = 5"));
        driver.press(Qt::Key_P, Qt::ControlModifier);
        driver.waitUntil([&] { return driver.experiment().view.valueOr("cursor", 0.0) > 7; });
    }

    void plotsZoomPanReadOffAndReset() {
        const WindowDriver driver;
        InteractivePlot& plot = driver.plot(0);
        const Point onCurve = seriesNamed(driver.figure(0), "Gradient descent").points.at(300);
        const QPointF pixel = plot.frame().toPixel(onCurve);
        QMouseEvent hover(QEvent::MouseMove, pixel, pixel, Qt::NoButton, {}, {});
        QApplication::sendEvent(&plot, &hover);
        QVERIFY(driver.find<QLabel>("readOut").text().startsWith("Gradient descent\niteration = " +
                                                                 QString::number(onCurve.x)));

        QWheelEvent wheel(pixel, pixel, {}, {0, 360}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(&plot, &wheel);
        driver.settle();
        QCOMPARE_NEAR(plot.frame().x.range.width(), 512, 1e-6);
        QCOMPARE_NEAR(plot.frame().toPixel(onCurve).y(), pixel.y(), 1e-6);
        const double left = plot.frame().x.range.low;
        WindowDriver::drag(plot, {250, 100}, {200, 100});
        QVERIFY(plot.frame().x.range.low > left + 30);
        QTest::mouseDClick(&plot, Qt::LeftButton);
        driver.settle();
        QVERIFY(plot.frame().x.range == Interval({0, 1000}));
        QVERIFY(!driver.window().isWindowModified());

        const PlotFrame& equal = driver.plot(2).frame();
        QCOMPARE(equal.x.range.width() / equal.area.width(), equal.y.range.width() / equal.area.height());
    }

    void aVerdictOpensItsViewAndAPaneMaximises() {
        const WindowDriver driver;
        driver.press(Qt::Key_4, Qt::ControlModifier);
        // Past the comparison, to the first answer that has evidence.
        driver.press(Qt::Key_Tab);
        driver.press(Qt::Key_Tab);
        driver.press(Qt::Key_Return);
        QVERIFY(driver.find<QTextBrowser>("card").toPlainText().contains("Stable in the limit"));
        driver.clickOnCard("Order, zero-stability");
        driver.clickOnCard("Certified");
        driver.settle();
        QCOMPARE(driver.pane(1).view(), "lyapunov");
        QCOMPARE(driver.figure(1).y.title, "the paper's energy E");
        driver.press(Qt::Key_M, Qt::ControlModifier);
        QVERIFY(driver.pane(1).isVisible() && !driver.pane(0).isVisible() && !driver.pane(3).isVisible());
        driver.press(Qt::Key_M, Qt::ControlModifier);
        QVERIFY(driver.pane(3).isVisible());
    }

    void markersCanBeDragged() {
        const WindowDriver driver;
        driver.choose("view", "roots", &driver.pane(1));
        driver.settle();
        QTest::mouseClick(&driver.plot(2), Qt::LeftButton, {},
                          driver.plot(2).frame().toPixel({-0.2, 0.05}).toPoint());
        driver.settle();
        driver.dragInPlot(2, {-0.2, 0.05}, {-0.02, 0.05});
        const Point root = seriesNamed(driver.figure(1), "at the probe").points.at(0);
        QVERIFY(std::hypot(root.x, root.y) > 1.1);
        driver.dragInPlot(2, {-0.25, 0}, {-0.3, 0});
        QCOMPARE_NEAR(driver.experiment().runs[0].number("a") *
                          driver.study().problem->smoothness(Task::unwatched()),
                      0.3, 0.003);

        driver.choose("view", "family", &driver.pane(1));
        driver.settle();
        driver.dragInPlot(1, {2, 8}, {3, 10});
        QCOMPARE_NEAR(driver.experiment().runs[0].number("phi"), 10, 0.2);
        QVERIFY(driver.openedCard().contains("Certified: all four"));
    }

    void aClickInASweepAdoptsThePoint() {
        const WindowDriver driver("example:heavy-ball-map");
        QTest::mouseClick(&driver.plot(1), Qt::LeftButton, {},
                          driver.plot(1).frame().toPixel({3.5, 0.2}).toPoint());
        driver.settle();
        QCOMPARE_NEAR(driver.experiment().runs[0].number("momentum"), 0.2, 0.01);
        QVERIFY(driver.study().runs[0]->status().ending == Ending::Diverged);
    }

    void iconsGrowWithTheText() {
        const WindowDriver driver;
        const auto iconHeight = [&driver] {
            return driver.find<QToolButton>("maximise").iconSize().height();
        };
        const int usual = iconHeight();
        for (int step = 0; step < 6; ++step)
            driver.press(Qt::Key_Equal, Qt::ControlModifier);
        driver.settle();
        const int enlarged = iconHeight();
        driver.press(Qt::Key_0, Qt::ControlModifier);
        driver.settle();
        QVERIFY(enlarged > 1.3 * usual);
        QCOMPARE(iconHeight(), usual);
    }

    void tinyPlotsComeToRest() {
        const WindowDriver driver({}, {600, 400});
        for (int step = 0; step < 6; ++step)
            driver.press(Qt::Key_Equal, Qt::ControlModifier);
        int figures = 0;
        const QObject counter;
        for (std::size_t index = 0; index < paneCount; ++index)
            connect(&driver.pane(index), &Pane::updated, &counter, [&figures] { ++figures; });
        driver.waitUntil([&] { return driver.workspace().jobs.idle() || figures > 100; });
        const double height = driver.plot(2).frame().area.height();
        const int figuresUntilRest = figures;
        driver.press(Qt::Key_0, Qt::ControlModifier);
        QVERIFY(height < 30);
        QVERIFY(figuresUntilRest <= 100);
    }

    void tuneShowsEachCandidate() {
        const WindowDriver driver;
        driver.type("iterations", "100");
        driver.pick("improve", "tune");
        driver.settle();
        const SearchResult result = driver.study().runs[0]->searchResult();
        QVERIFY(result.best == 0.1);
        QCOMPARE(driver.find<QLabel>("scaleValue").text(), "= 0.1");
        QCOMPARE(driver.find<QTreeWidget>("candidates").topLevelItemCount(),
                 static_cast<int>(result.candidates.size()));
    }
};

STEPSCOPE_TEST(ExploringTest)
#include "exploring_test.moc"
