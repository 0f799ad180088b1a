#include "core/io/table/table_header.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

class TableHeaderTest : public QObject {
    Q_OBJECT

private slots:
    void eachRuleDecidesItsCase_data() {
        QTest::addColumn<QString>("table");
        QTest::addColumn<int>("likelihood");
        const auto rule = [](const char* name, Likelihood likelihood, const char* table) {
            QTest::newRow(name) << table << static_cast<int>(likelihood);
        };
        using enum Likelihood;
        rule("counts or years beside a label", Sure, "0,1,target\n4,2,3\n7,1,6\n");
        rule("a scale beside a label", Sure, "400,450,500,y\n410,300,520,1\n380,470,490,0\n");
        rule("labels or years far from the data", Sure, "2020,2021\n3,8\n5,1\n4,6\n");
        rule("a scale far from the data", Sure, "400,410,450,500,700\n3,8,1,2,2\n5,1,3,9,4\n4,6,2,1,7\n");
        rule("the only evenly spaced row", Sure, "0,1,2,3\n3,0,1,5\n0,4,7,2\n");
        rule("counts or years above fractions", Sure, "0,1\n1.5,0.25\n-0.5,2.5\n");
        rule("counts of joined tables", Sure, "0,1,2,0\n1.5,0.5,2.5,0.5\n0.5,3.5,1.5,-0.5\n");
        rule("perhaps counts of joined tables", Doubtful, "0,0,1\n3,1,2\n5,2,1\n");
        rule("too little to go by", Unlikely, "0,2,5,y\n1.5,1,1,1\n3,2,9,4\n");
        rule("sorted numbers", Doubtful, "1,2,7,3\n4,1,2,2\n2,2,9,5\n");
        rule("unlike every column", Doubtful, "3,1,2,1\n4.5,1.5,2.5,0.5\n2.5,0.5,1.5,2.5\n");
    }

    void eachRuleDecidesItsCase() {
        QFETCH(const QString, table);
        QFETCH(const int, likelihood);
        const std::vector<Texts> rows = csvRows(table.toStdString());
        const HeaderGuess guess = numbersAsHeader(rows.front(), std::span(rows).subspan(1));
        QCOMPARE(std::string(guess.rule), QTest::currentDataTag());
        QCOMPARE(static_cast<int>(guess.likelihood), likelihood);
    }

    void noRuleTakesOrdinaryData() {
        const std::vector<Texts> rows = csvRows("3.5,1,2,1\n4.5,2,1,0\n2.5,0,3,1\n");
        QVERIFY(numbersAsHeader(rows.front(), std::span(rows).subspan(1)).rule.empty());
    }
};

STEPSCOPE_TEST(TableHeaderTest)
#include "table_header_test.moc"
