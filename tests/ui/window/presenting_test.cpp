#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/document/examples.h"
#include "ui/panels/run_list.h"
#include "ui/panes/pane.h"

#include <QClipboard>
#include <QComboBox>
#include <QImageReader>
#include <QTabBar>
#include <QTextBrowser>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

class PresentingTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void theRunListStaysStillInATallWindow() {
        const WindowDriver driver({}, {1280, 1500});
        const auto place = [&driver] { return driver.window().parts().runList->geometry(); };
        const QRect before = place();
        for (const char* const method : {"gradient-descent", "adam", "rule"}) {
            driver.choose("method", method);
            driver.settle();
            QCOMPARE(place(), before);
        }
    }

    void noOptionBoxIsCutOffWithLargeText() {
        const WindowDriver driver;
        QVERIFY(driver.pane(1).findChild<QComboBox*>("mainOption")->isVisible());
        for (int step = 0; step < 5; ++step)
            driver.press(Qt::Key_Plus, Qt::ControlModifier);
        driver.settle();
        for (const QComboBox* const box : driver.pane(1).findChildren<QComboBox*>())
            QVERIFY(!box->isVisible() ||
                    box->fontMetrics().horizontalAdvance(box->currentText()) + 25 < box->width());
        driver.press(Qt::Key_0, Qt::ControlModifier);
    }

    void theRunsCanBeComparedAndCopied() {
        const WindowDriver driver;
        driver.press(Qt::Key_K, Qt::ControlModifier);
        driver.click("analyses");
        driver.settle();
        driver.click("copyTableCsv");
        const auto rows = csvRows(QGuiApplication::clipboard()->text().toStdString());
        QCOMPARE(rows.at(2).front(), "NSM");
        QCOMPARE_NEAR(parseNumber(rows[2].at(11)).value_or(0), 61.1962, 1e-3);
        QCOMPARE(rows[2].at(12), "no");
        const Scratch scratch;
        driver.click("addExperiment");
        driver.answerFileDialog(scratch.write(
            "easy.toml",
            "[objective]\nkind = 'spectrum'\neigenvalues = [1]\n[[run]]\nmethod = 'gradient-descent'"));
        driver.click("copyTableCsv");
        QCOMPARE(joined(csvRows(QGuiApplication::clipboard()->text().toStdString()).at(2), ",").substr(0, 6),
                 "easy,,");
        QVERIFY(QGuiApplication::clipboard()->text().endsWith(",1\n"));
    }

    void theGalleryHasAPictureOfEachExampleAndOpensOne() {
        for (const Example& example : examples())
            QVERIFY2(QFile::exists(QString(":/examples/pictures/%1.png").arg(example.name.c_str())),
                     example.name.c_str());
        const WindowDriver driver;
        driver.press(Qt::Key_G, Qt::ControlModifier);
        driver.settle();
        const auto& page = driver.find<QTextBrowser>("galleryPage");
        QVERIFY(!page.toPlainText().contains("with restart"));
        QTextCursor cursor = page.document()->find("3. Momentum");
        cursor.setPosition(cursor.selectionStart() + 4);
        QTest::mouseClick(page.viewport(), Qt::LeftButton, {}, page.cursorRect(cursor).center());
        driver.settle();
        QCOMPARE(driver.experiment().runNames().front(), "Heavy ball");
    }

    void aSweepOfASliderIsExportedAsAnAnimation() {
        const Scratch scratch;
        const WindowDriver driver(
            scratch.write("e.toml", "iterations = 20\n[objective]\nkind = 'huber'\n[[run]]\nmethod = 'nsm'"));
        driver.press(Qt::Key_E, Qt::ControlModifier);
        driver.settle();
        auto& tabs = driver.find<QTabBar>();
        QTest::mouseClick(&tabs, Qt::LeftButton, {}, tabs.tabRect(1).center());
        driver.choose("sweep", "threshold");
        driver.type("frames", "3");
        driver.click("saveGif");
        driver.answerFileDialog(scratch.path("sweep.gif"));
        QCOMPARE(QImageReader(scratch.path("sweep.gif").c_str()).imageCount(), 3);
    }
};

STEPSCOPE_TEST(PresentingTest)
#include "presenting_test.moc"
