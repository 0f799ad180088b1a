#include "tests/support/core_support.h"
#include "tests/support/window_driver.h"
#include "ui/forms/rule_edit.h"

#include <QClipboard>
#include <QLabel>
#include <QLineEdit>
#include <QTextBrowser>

using namespace stepscope;
using namespace stepscope::test;
using namespace stepscope::ui;

class RuleEditingTest : public QObject {
    Q_OBJECT

private slots:
    void init() { useFreshProfile(); }

    void aPastedEquationBecomesAFlowWithSliders() {
        const WindowDriver driver("example:narrow-valley");
        QGuiApplication::clipboard()->setText(R"(\ddot x + \frac{r}{t} \dot x + \nabla f(x) = 0)");
        driver.press(Qt::Key_V, Qt::ControlModifier);
        driver.settle();
        driver.click("acceptRule");
        driver.settle();
        QCOMPARE(driver.experiment().runs.back().text("method"), "flow");
        const Vector before = valuesOf(*driver.study().runs.back());
        QTest::keyClick(&driver.find("parameters.rSlider"), Qt::Key_PageUp);
        driver.settle();
        QVERIFY(valuesOf(*driver.study().runs.back()) != before);
    }

    void theCardGivesTheBoundAndOpensItsTheorem() {
        const WindowDriver driver;
        driver.settle();
        QVERIFY(driver.find<QTextBrowser>("card").toPlainText().contains("f − f* ≤ 2 LR²/(n + 2)²"));
        driver.clickOnCard("Theorem", "Always");
        driver.settle();
        const QString text = driver.find<QTextBrowser>("theorem").toPlainText();
        QVERIFY2(text.contains("Proof.") && text.contains("∇") && !text.contains('\\'), qPrintable(text));
        driver.click("copyTheorem");
        QVERIFY(QGuiApplication::clipboard()->text().contains(R"(\le \frac{2 \, L \, R^{2}})"));
    }

    void theCardAddsAFlowThatFollowsItsMethod() {
        const WindowDriver driver;
        driver.type("iterations", "20");
        driver.settle();
        const std::size_t runs = driver.experiment().runs.size();
        driver.clickOnCard("Add", "Its flow");
        driver.settle();
        QCOMPARE(driver.experiment().runs.size(), runs + 1);
        driver.type("a", "0.01");
        driver.settle();
        QCOMPARE_NEAR(driver.study().runs.back()->trace().rows().time[20], 20 * 0.2, 1e-9);
        driver.press(Qt::Key_D, Qt::ControlModifier | Qt::ShiftModifier);
        QCOMPARE(driver.experiment().runs.size(), runs - 1);
    }

    void aMethodBecomesARuleThatCanBeBrokenAndMended() {
        const WindowDriver driver;
        const double before = valuesOf(*driver.study().runs[0]).back();
        driver.pick("editMethod", "editAsRule");
        driver.settle();
        QCOMPARE(driver.experiment().runNames()[0], "NAG-c");
        QCOMPARE_NEAR(valuesOf(*driver.study().runs[0]).back() / before, 1, 1e-6);
        QVERIFY(!seriesNamed(driver.figure(2), "NAG-c").points.empty());

        auto& editor = driver.find<RuleEdit>("rule");
        QVERIFY(editor.height() >= 5 * editor.fontMetrics().lineSpacing());
        QTest::mouseClick(editor.viewport(), Qt::LeftButton);
        editor.setFocus();
        driver.press(Qt::Key_End, Qt::ControlModifier);
        driver.press(Qt::Key_Return);
        QTest::keyClicks(&editor, "y = y + c*(x - y");
        driver.settle();
        QVERIFY(driver.find<QLabel>("ruleError").text().startsWith("Line 4, column 11"));
        QCOMPARE(editor.extraSelections().back().cursor.selectedText(), "(");
        QVERIFY(!seriesNamed(driver.figure(0), "NAG-c").points.empty());
        QTest::keyClicks(&editor, ")");
        driver.settle();
        QVERIFY(editor.extraSelections().isEmpty());
        QVERIFY(driver.find("parameters.cSlider").isVisible());
        // With c = 1 it is gradient descent.
        QCOMPARE_NEAR(valuesOf(*driver.study().runs[0]).back() / valuesOf(*driver.study().runs[2]).back(), 1,
                      1e-9);
        driver.press(Qt::Key_Z, Qt::ControlModifier);
        driver.settle();
        QCOMPARE(editor.blockCount(), 3);
    }

    void pastedEquationsBecomeARunAndThenARule() {
        const WindowDriver driver;
        const QString text = "x_{k+1} = x_k − α ∇f(x_k) + β (x_k − x_{k−1})";
        QGuiApplication::clipboard()->setText(text);
        // Even a field that could take the text leaves it to the editor.
        driver.find("dimension").setFocus();
        driver.press(Qt::Key_V, Qt::ControlModifier);
        driver.settle();
        QVERIFY(driver.find<QTextBrowser>("understood").toPlainText().contains("α is the step a."));
        driver.click("acceptRule");
        driver.settle();
        QCOMPARE(driver.experiment().runs.back().text("rule"), text.toStdString());
        QCOMPARE(driver.find<QLineEdit>("dimension").text(), "500");
        QVERIFY(driver.find("parameters.betaSlider").isVisible());
        QVERIFY(driver.find<QLabel>("ruleFacts").text().contains("k = 0"));
        const double last = valuesOf(*driver.study().runs.back()).back();

        driver.click("largerEditor");
        driver.settle();
        driver.click("toRule");
        driver.settle();
        driver.click("acceptRule");
        driver.settle();
        QCOMPARE(driver.experiment().runs.back().text("before"), "x_old = x");
        QCOMPARE(valuesOf(*driver.study().runs.back()).back(), last);
    }

    void aLikelySlipBecomesASliderOnlyWhenAsked() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write("e.toml", "[objective]\nkind = 'huber'\n[[run]]\nmethod = "
                                                          "'rule'\nrule = 'step = a; x = x - step*grad(x)'"));
        auto& editor = driver.find<RuleEdit>("rule");
        editor.setFocus();
        driver.press(Qt::Key_End, Qt::ControlModifier);
        QTest::keyClicks(&editor, "*stop");
        driver.settle();
        QVERIFY(driver.find<QLabel>("ruleError").text().contains("did you mean \"step\"?"));
        driver.click("keepName");
        driver.settle();
        QVERIFY(driver.find("parameters.stopSlider").isVisible() && !driver.workspace().studies.failure());
    }

    void everyMethodInTheListCanBeChosen() {
        const Scratch scratch;
        const WindowDriver driver(scratch.write(
            "e.toml", "iterations = 8\n[objective]\nkind = 'sum-of-squares'\n[[run]]\nmethod = 'nsm'"));
        for (const MethodKind& kind : methodCatalogue()) {
            driver.choose("method", QString::fromStdString(kind.key));
            driver.settle();
            QVERIFY2(!driver.workspace().studies.failure() &&
                         driver.study().runs[0]->settings().is("method", kind.key),
                     kind.key.c_str());
        }
    }
};

STEPSCOPE_TEST(RuleEditingTest)
#include "rule_editing_test.moc"
