#include "core/base/random.h"
#include "core/io/csv.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

class TextTest : public QObject {
    Q_OBJECT

private slots:
    void readsNumbersAsPeopleWriteThem() {
        for (const auto& [text, value] : std::map<std::string, double>{{".5", 0.5},
                                                                       {"+1", 1},
                                                                       {"1.5D-02", 0.015},
                                                                       {"12.", 12},
                                                                       {"−3", -3},
                                                                       {"1e-400", 0},
                                                                       {"1e400", infinity}})
            QVERIFY2(parseNumber(text) == value, text.c_str());
        for (const char* const text : {"", "+", "+-1", "1 2", "0x10", "1,5", "e5", "1e"})
            QVERIFY2(!parseNumber(text), text);
        QVERIFY(parseCommaNumber("0,5") == 0.5);
    }

    void writesNumbersThatReadBackExactly() {
        Random random(7, 0);
        for (int i = 0; i < 5000; ++i) {
            const auto value = std::bit_cast<double>(random.bits());
            QVERIFY(std::isnan(value) || parseNumber(exactText(value)) == value);
        }
        QCOMPARE(exactText(0.1), "0.1");
        QCOMPARE(exactText(100000), "100000");
        QCOMPARE(roundedText(3.14159e-8, 2), "3.1e-8");
        QCOMPARE(countText(32561, "row"), "32,561 rows");
    }

    void suggestsTheNearestWord() {
        QVERIFY_CONTAINS(suggestion("iteratoins", {"title", "iterations"}), "did you mean \"iterations\"");
        QVERIFY_CONTAINS(suggestion("zzzzzz", {"title", "iterations"}), "title and iterations");
    }

    void keepsUsersTextAsTextInCsv() {
        QCOMPARE(csvText("NAG-c"), "NAG-c");
        QCOMPARE(csvText("=1+1"), "'=1+1");
        QCOMPARE(csvText("<b>&"), "<b>&");
        QCOMPARE(csvText("a, \"b\""), "\"a, \"\"b\"\"\"");
        QCOMPARE(csvText("\t@x"), "\"'\t@x\"");
    }

    void portableFunctionsAgreeWithTheLibrary() {
        for (const double x : Interval{1e-6, 50}.samples(200, true)) {
            QCOMPARE_NEAR(portableExp(-x) / std::exp(-x), 1, 1e-14);
            QCOMPARE_NEAR(portableLog(x), std::log(x), 1e-14);
        }
    }

    void normalNumbersHaveTheRightShape() {
        Random random(3, 1);
        std::vector<float> values(2'000'000);
        random.fillNormal(values);
        for (const double threshold : {-3.7, -2.0, -0.5, 0.0, 1.0, 3.0, 3.9}) {
            const double expected = 2e6 * std::erfc(threshold / std::sqrt(2.0)) / 2;
            const auto above = static_cast<double>(
                std::ranges::count_if(values, [threshold](float value) { return value > threshold; }));
            QCOMPARE_NEAR(above, expected, 4 * std::sqrt(expected * (1 - expected / 2e6)));
        }
    }
};

STEPSCOPE_TEST(TextTest)
#include "text_test.moc"
