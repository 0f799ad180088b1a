#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/document/examples.h"
#include "ui/forms/value_slider.h"
#include "ui/panels/cursor_bar.h"
#include "ui/plots/interactive_plot.h"
#include "ui/support/glossary.h"
#include "ui/window/banner.h"

#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QScrollArea>
#include <QScrollBar>
#include <QTextBrowser>
#include <QToolTip>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

QString tooltipAt(QWidget& widget, QPoint place) {
    QHelpEvent help(QEvent::ToolTip, place, widget.mapToGlobal(place));
    QApplication::sendEvent(&widget, &help);
    return QToolTip::text();
}

} // namespace

class CourseTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void nextAndBackWalkThroughTheLessons() {
        const WindowDriver driver;
        const auto note = [&driver] { return driver.window().parts().note->text().toStdString(); };
        QVERIFY_CONTAINS(note(), "NAG-c is Nesterov");
        driver.click("firstLesson");
        driver.settle();
        QVERIFY_CONTAINS(note(), "Lesson 1: Gradient descent");
        QVERIFY_CONTAINS(driver.find<QLabel>("marks").text().toStdString(), "stable to 2 = 2/L");
        // Trying a number is what a lesson asks for, so leaving it asks nothing.
        driver.type("a", "2.5");
        driver.click("nextLesson");
        driver.settle();
        QVERIFY_CONTAINS(note(), "Lesson 2");
        driver.click("previousLesson");
        driver.settle();
        QCOMPARE(driver.experiment().runs.at(0).number("a"), 0.3);
        // A new run is work of the user's own.
        driver.press(Qt::Key_T, Qt::ControlModifier);
        driver.click("nextLesson");
        driver.settle();
        driver.answerQuestion(QMessageBox::Cancel);
        QCOMPARE(driver.experiment().runs.size(), 2U);
        QVERIFY_CONTAINS(note(), "Lesson 1");
    }

    void theWordsOfACourseFindTheirMethods_data() {
        QTest::addColumn<QString>("typed");
        QTest::addColumn<QString>("name");
        QTest::newRow("ISTA") << "ista" << "ISTA";
        QTest::newRow("SGD") << "SGD" << "SGD";
        QTest::newRow("Euler") << "implicit Euler" << "Implicit Euler";
        QTest::newRow("backtracking") << "backtracking" << "Backtracking (Armijo)";
        QTest::newRow("decay") << "decay" << "SGD with decay";
    }

    void theWordsOfACourseFindTheirMethods() {
        QFETCH(const QString, typed);
        QFETCH(const QString, name);
        const WindowDriver driver("example:valley");
        QTest::keyClick(&driver.find<QComboBox>("method"), Qt::Key_Space);
        auto& search = driver.find<QLineEdit>("choiceSearch");
        QTest::keyClicks(&search, typed);
        QTest::keyClick(&search, Qt::Key_Return);
        driver.settle();
        QCOMPARE(driver.experiment().runNames().at(0), name.toStdString());
        QCOMPARE(driver.find<QComboBox>("method").currentText(), name);
        const Vector values = valuesOf(*driver.study().runs.at(0));
        QVERIFY(values.size() == 61 && values.back() < values.front());
    }

    void otherRunsStayOffTheCardOfAnAddedRun() {
        const WindowDriver driver;
        const auto card = [&driver] { return driver.find<QTextBrowser>("card").toPlainText(); };
        QVERIFY(card().contains("Other runs"));
        driver.press(Qt::Key_T, Qt::ControlModifier);
        driver.settle();
        QVERIFY(card().contains("Heavy ball") && !card().contains("Other runs"));
    }

    void aClickPlacesTheProbeAndTermsExplainThemselves() {
        const WindowDriver driver;
        InteractivePlot& region = driver.plot(2);
        QTest::mouseClick(&region, Qt::LeftButton, {}, region.frame().toPixel({-0.2, 0.06}).toPoint());
        driver.settle();
        QCOMPARE_NEAR(seriesNamed(driver.figure(2), "probe").points.at(0).y, 0.06, 0.005);

        QVERIFY(tooltipAt(driver.plot(1), {8, driver.plot(1).height() / 2}).contains("multiplies the error"));
        QVERIFY(tooltipAt(region, {region.width() / 2, region.height() - 8}).contains("μ = −λa combines"));
        auto& card = driver.find<QTextBrowser>("card");
        QTextCursor unit = card.document()->find("LR²");
        unit.setPosition(unit.selectionStart() + 1);
        QVERIFY(
            tooltipAt(*card.viewport(), card.cursorRect(unit).center()).contains("distance from the start"));
        QVERIFY(explanationOfTerms("a determined Lion").isEmpty());
    }

    void theSliderStaysWhenTheSidePanelIsHidden() {
        const WindowDriver driver;
        driver.press(Qt::Key_F9);
        auto& slider = driver.find<ValueSlider>("aSlider");
        QCOMPARE(driver.find<QLabel>("stripValue").text(), "NAG-c:  a = 0.1052");
        WindowDriver::drag(slider, slider.rect().center(), slider.rect().center() - QPoint(40, 0));
        driver.settle();
        QCOMPARE(driver.find<QLabel>("stripValue").text().toStdString(),
                 "NAG-c:  a = " + roundedText(driver.experiment().runs.at(0).number("a")));
        driver.press(Qt::Key_F9);
        QVERIFY(driver.window().parts().sidebar->isAncestorOf(&driver.find<ValueSlider>("aSlider")));
    }

    void playbackHasASpeedAndPauseStopsIt() {
        const WindowDriver driver;
        QTest::keyClick(&driver.find<QComboBox>("speed"), Qt::Key_End);
        driver.press(Qt::Key_P, Qt::ControlModifier);
        const auto cursor = [&driver] { return driver.experiment().view.valueOr("cursor", 0.0); };
        driver.waitUntil([&cursor] { return cursor() > 0; });
        driver.click("pauseButton");
        QVERIFY(!driver.window().parts().cursor->playAction()->isChecked());
        QCOMPARE(std::fmod(cursor(), 4), 0.0);
    }

    void theOpenedCardNeedsNoHorizontalScrollbar() {
        for (const char* const example : {"default", "sparse-solution", "three-steps"}) {
            const WindowDriver driver(std::string("example:") + example, {1366, 768});
            for (int step = 0; step < 3; ++step)
                driver.press(Qt::Key_Plus, Qt::ControlModifier);
            driver.settle();
            QVERIFY(driver.openedCard().contains("Order"));
            // Qt rounds a table's width up to whole pixels.
            QVERIFY(driver.find<QTextBrowser>("card").horizontalScrollBar()->maximum() <= 1);
            driver.press(Qt::Key_0, Qt::ControlModifier);
        }
    }
};

STEPSCOPE_TEST(CourseTest)
#include "course_test.moc"
