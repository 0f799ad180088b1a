#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/forms/value_slider.h"
#include "ui/panels/method_card_view.h"
#include "ui/panes/pane.h"
#include "ui/plots/interactive_plot.h"
#include "ui/window/banner.h"

#include <QMenuBar>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

namespace {

void chooseFromFileMenu(const WindowDriver& driver, const QString& name) {
    QMenuBar& bar = *driver.window().menuBar();
    QTest::mouseClick(&bar, Qt::LeftButton, {}, bar.actionGeometry(bar.actions().front()).center());
    driver.clickEntry(name);
}

const std::string withGuaranteePane =
    "[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'\n[view]\nguarantee.n = 10\npanes = ['guarantee']";

} // namespace

class WorstFunctionTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void theFirstScreenWarnsOfNsmAndOneClickShowsWhy() {
        const WindowDriver driver;
        const Experiment before = Experiment(driver.experiment());
        const double smoothness = driver.study().problem->smoothness(Task::unwatched());
        driver.clickOnCard("Show", "NSM can fail");
        driver.settle();
        QCOMPARE(driver.experiment().objective.text("kind"), "interpolated");
        QCOMPARE_NEAR(seriesNamed(driver.figure(0), "NSM").points.back().y / smoothness, 61.1962, 0.06);
        QVERIFY(seriesNamed(driver.figure(0), "NAG-c").points.back().y / smoothness < 0.0037);
        QVERIFY(!seriesNamed(driver.figure(1), "contours").points.empty());
        QVERIFY_CONTAINS(driver.find<Banner>("note").text().toStdString(),
                         "The runs now make 20 iterations.");
        driver.click("goBack");
        driver.settle();
        QCOMPARE(driver.pane(1).view(), "root-modulus");
        QVERIFY(driver.experiment().objective == before.objective &&
                driver.experiment().study == before.study);
        QVERIFY(!driver.window().isWindowModified());
    }

    void theCardFollowsAnEdit() {
        const WindowDriver driver;
        driver.type("a", "1/L");
        driver.settle();
        QVERIFY(driver.openedCard().contains("Can fail on convex f"));
    }

    void theCardsCounterexampleRunsAndStillFailsTheCard() {
        const Scratch scratch;
        const WindowDriver driver(
            scratch.write("e.toml", "[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'"));
        driver.clickOnCard("Show", "Always");
        driver.settle();
        QCOMPARE(driver.experiment().objective.text("kind"), "two-slopes");
        QVERIFY(driver.study().runs[0]->status().ending == Ending::Diverged);
        driver.choose("restart", "fixed");
        driver.type("restart_every", "11");
        driver.settle();
        QVERIFY(driver.openedCard().contains("Yes: best f − f* ≤ "));
        chooseFromFileMenu(driver, "exportProof");
        driver.answerFileDialog(scratch.path("proof.py"));
        QVERIFY_CONTAINS(contentsOf(scratch.path("proof.py")), "restart_every = 11");
    }

    void aClickOnAFailingCellRunsItsCycleAndKeepsTheMap() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write(
            "e.toml", "[objective]\nkind = 'spectrum'\n[[run]]\nmethod = 'heavy-ball'\nmomentum = 0.6\na = "
                      "0.5\n[view]\npanes = ['sweep']\n"
                      "sweep = {metric = 'rate', cells = 5, x_range = [0.5, 4.5], y_range = [0.0, 0.8]}"));
        const auto& slider = driver.find<ValueSlider>("aSlider");
        driver.waitUntil([&slider] { return slider.proved().has_value(); });
        QCOMPARE_NEAR(slider.proved().value_or(0), 2.2381 * 0.994, 2.2381 * 0.006);
        const std::string cells = valueText(driver.figure(0).heat.value().grid.values);
        QTest::mouseClick(&driver.plot(0), Qt::LeftButton, {},
                          driver.plot(0).frame().toPixel({2.6, 0.63}).toPoint());
        driver.settle();
        QCOMPARE(driver.experiment().runs[0].number("a"), 2.5);
        const Vector values = valuesOf(*driver.study().runs[0]);
        QCOMPARE_NEAR(values.back() / values.front(), 1, 1e-5);
        QCOMPARE(valueText(driver.figure(0).heat.value().grid.values), cells);
    }

    void aRuleThatIgnoresItsScheduleIsOfferedNone() {
        const WindowDriver driver;
        QVERIFY(driver.find("schedule").isEnabled());
        driver.choose("method", "chambolle-dossal");
        driver.settle();
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, driver.find("schedule"));
    }

    void aClickOnADotRunsItsFunction() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", withGuaranteePane));
        const Point dot = seriesNamed(driver.figure(0), "NSM").points.at(4);
        QTest::mouseClick(&driver.plot(0), Qt::LeftButton, {}, driver.plot(0).frame().toPixel(dot).toPoint());
        driver.settle();
        QCOMPARE(driver.study().options().iterations, 5U);
        QCOMPARE_NEAR(valuesOf(*driver.study().runs[0]).back(), 0.04338696, 5e-5);
    }

    void theFunctionAndTheCertificateCanBeExported() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", withGuaranteePane));
        chooseFromFileMenu(driver, "exportFunction");
        driver.answerFileDialog(scratch.path("f.toml"));
        QCOMPARE_NEAR(valuesOf(*finishedStudyOf(contentsOf(scratch.path("f.toml"))).runs[0]).back(),
                      0.1265594, 2e-4);
        chooseFromFileMenu(driver, "exportCertificate");
        driver.answerFileDialog(scratch.path("y.csv"));
        const auto rows = csvRows(contentsOf(scratch.path("y.csv")));
        QCOMPARE(rows.front(), Texts({"i", "j", "weight"}));
        QCOMPARE(rows.back()[0] + rows.back()[1], "*10");
    }
};

STEPSCOPE_TEST(WorstFunctionTest)
#include "worst_function_test.moc"
