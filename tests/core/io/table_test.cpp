#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

using Rows = std::vector<Vector>;

const char* const birds = "kind,wing,mass,sex,year\nfinch,1.5,20,m,2001\ncrow,NA,500,f,2002\nwren,0.5,9,f,"
                          "2003\ncrow,4,450,?,2001\n";

} // namespace

class TableTest : public QObject {
    Q_OBJECT

private slots:
    void readsTheSameHoweverItIsSaved_data() {
        QTest::addColumn<QByteArray>("text");
        const auto row = [](const char* name, const char* text) { QTest::newRow(name) << QByteArray(text); };
        row("plain", "a,b,y\n1.5,2,3\n-4,0.25,6\n");
        row("no header", "1.5,2,3\n-4,.25,+6");
        row("spaces after commas", "1.5, 2, 3 \n-4, 2.5D-01, 6");
        row("semicolons and decimal commas", "a;b;y\r\n1,5;2;3\r\n-4;0,25;6\r\n");
        row("the same without a header", "1,5;2;3\n-4;0,25;6");
        row("tabs", "first one\tb\ty\n1.5\t2\t3\n-4\t0.25\t6");
        row("aligned", "   a     b  y\n 1.5     2  3\n-4    0.25  6\n");
        row("spaces and decimal commas", "1,5 2,0 3,0\n-4,0 0,25 6,0");
        row("quotes", "\"a, \"\"x\"\"\",\"b\",\"y\"\n\"1,5\",\"2\",\"3\"\n\"-4\",\"0,25\",\"6\"");
        row("title", "Results of 2020\n\na,b,y\n1.5,2,3\n-4,0.25,6");
        row("padded title and empty rows", "Results,,\n,,\na,b,y\n1.5,2,3\n,,\n\n-4,0.25,6\n,,\n");
        row("spare delimiters", "a,b,y\n1.5,2,3,\n-4,0.25,6,\n");
        row("Excel's hint", "sep=;\na;b;y\n1.5;2;3\n-4;0.25;6");
        row("NumPy's comment", "# a b y\n1.5e+00 2 3\n-4 0.25 6");
        row("pandas' index", ",a,b,y\n0,1.5,2,3\n1,-4,0.25,6");
        row("pandas' unnamed columns", ",0,1,2\n0,1.5,2,3\n1,-4,0.25,6");
        row("R's row names", "\"a\" \"b\" \"y\"\n\"1\" 1.5 2 3\n\"2\" -4 0.25 6");
        row("a note with a line break", "note,a,b,y\n\"one\ntwo\",1.5,2,3\nthree,-4,0.25,6");
        row("a line break before several cells",
            "kind,note,a,b,y\nx,\"one\ntwo\",1.5,2,3\nx,three,-4,0.25,6");
        row("a line break in the header", "\"first\none\",b,y\n1.5,2,3\n-4,0.25,6");
        row("R's row names without quotes", "a\tb\ty\n7\t1.5\t2\t3\n9\t-4\t0.25\t6");
        row("an index in any order", ",a,b,y\n41,1.5,2,3\n7,-4,0.25,6");
        row("an index saved again", ",Unnamed: 0.1,Unnamed: 0,a,b,y\n0,0,9,1.5,2,3\n1,1,4,-4,0.25,6");
        row("R's index saved again", "\"\",\"X\",\"a\",\"b\",\"y\"\n\"1\",5,1.5,2,3\n\"2\",9,-4,0.25,6");
        row("numbers for names", "0,1,2\n1.5,2.0,3.0\n-4.0,0.25,6.0");
        row("numbers and a name", "0,1,target\n1.5,2,3\n-4,0.25,6");
        row("years", "site,2020,2021,2022\nr,1.5,2,3\ns,-4,0.25,6");
        row("units", "a,b,y\n[m],kg,m/s\n1.5,2,3\n-4,0.25,6");
        row("totals", "name,a,b,y\nr,1.5,2,3\ns,-4,0.25,6\nTotal,-2.5,2.25,9");
        row("totals with a longer label", "name,a,b,y\nr,1.5,2,3\ns,-4,0.25,6\nTotal 2023,-2.51,1.125,9");
        row("statistics and a source", "name,a,b,y\nr,1.5,2,3\ns,-4,0.25,6\nMax,1.5,2,6\nAvg.,-1.25,1.125,4."
                                       "5\nStd dev,4,1,2\nSource: us,,,");
        row("a subset that R saved again",
            "\"\",\"X\",\"a\",\"b\",\"y\"\n\"2\",2,1.5,2,3\n\"5\",5,-4,0.25,6");
        row("R's index saved without a new one", "\"X\",\"a\",\"b\",\"y\"\n1,1.5,2,3\n2,-4,0.25,6");
        row("years round a word", "site,2020,zone,2021,2022\nr,1.5,N,2.0,3\ns,-4.0,S,0.25,6");
        row("joined tables with an index", ",0,0,1\n0,1.5,2,3\n1,-4,0.25,6");
        row("accounting", "a,b,c,y\n $1.50 ,2,x,3\n $ (4.00),0.25,z,6");
        row("missing cells", "a,b,y\n1.5,2,3\nnan,1,1\n1,NULL,1\n-4,0.25,6\n1,1,None");
        row("money and percent", "a,b,y\n$1.50,200%,3 €\n-$4,25 %,6 €");
        row("codes", "a,b,c,y\n1.5,2,17,3\n-4,0.25,K-1,6\nNA,1,9,1\nNA,1,M 4,1");
        row("ARFF",
            "% c\n@RELATION r\n@attribute 'a b' real\n@attribute k {x, 'y, z'}\n@attribute b numeric\n"
            "@attribute y integer\n@data\n1.5,'y, z',2,3\n?,x,1,1\n{0 -4, 2 0.25, 3 6}\n%");
        row("dates and times", "when,a,b,y\n2020-01-01 12:30,1.5,2,3\n2020-01-02 13:45,-4,0.25,6");
    }

    void readsTheSameHoweverItIsSaved() {
        QFETCH(const QByteArray, text);
        const Rows rows = load(text.toStdString()).rows;
        QCOMPARE(rows.size(), 2U);
        QCOMPARE(rows[0], Vector({1.5, 2, 3}));
        QCOMPARE(rows[1], Vector({-4, 0.25, 6}));
    }

    void leavesOutTextAndGapsWithANotice() {
        const Loaded loaded = load(birds, {{"target", "sex"}}, TargetKind::Binary);
        QVERIFY(loaded.rows == Rows({{1.5, 20, 2001, 1}, {0.5, 9, 2003, -1}}));
        QVERIFY_CONTAINS(loaded.notices, "Left out 1 text column: kind.");
        QVERIFY_CONTAINS(loaded.notices, "Left out 2 rows with missing cells.");
        // A gap counts only in a column that is used.
        QVERIFY(load(birds, {{"target", 1.0}, {"positive", "crow"}, {"features", Texts{"mass"}}},
                     TargetKind::Binary)
                    .rows == Rows({{20, -1}, {500, 1}, {9, -1}, {450, 1}}));
    }

    void readsTruthsAndGroupedNumbers() {
        QVERIFY(load("a,b,y\nTRUE,\"1,200\",0.5\nfalse,\"1,250,000.25\",1").rows ==
                Rows({{1, 1200, 0.5}, {0, 1250000.25, 1}}));
        QVERIFY(load("a;y\n1.200;0,5\n1.250.000,25;1").rows == Rows({{1200, 0.5}, {1250000.25, 1}}));
        QVERIFY(load("a,y\n1,True\n2,False", {{"positive", "False"}}).rows == Rows({{1, -1}, {2, 1}}));
        QVERIFY(load("a,y\n1,yes\n2,None\n3,no", {}, TargetKind::Binary).rows == Rows({{1, 1}, {3, -1}}));
    }

    void aDoubtfulHeaderGetsANoticeAndAKey() {
        const char* const text = "1,2,3\n4,1,2\n2,2,7\n";
        QVERIFY_CONTAINS(load(text).notices, "Line 1 is read as data; if it is a header");
        QVERIFY(load(text, {{"header", true}}).rows == Rows({{4, 1, 2}, {2, 2, 7}}));
        QCOMPARE(load("0,1,2\n1.5,2.0,3.0\n2.5,1.0,1.0", {{"header", false}}).rows.size(), 3U);
        // A number still counts the columns, and text names them.
        QVERIFY(load("0,1,2\n1.5,2.0,3.0\n2.5,1.0,4.0", {{"target", 1.0}}).rows[0] == Vector({2, 3, 1.5}));
        QVERIFY(load("0,1,2\n1.5,2.0,3.0\n2.5,1.0,4.0", {{"target", "1"}}).rows[0] == Vector({1.5, 3, 2}));
    }

    void aLabelThatIsAlsoDataIsNoTotal() {
        QCOMPARE(load("grade,a,y\nAverage,1,2\nGood,5,1\nAverage,3,1.5").rows.size(), 3U);
        QCOMPARE(load("a,y\n1,2\n5,1\n3,4\n9,7").rows.size(), 3U);
        QVERIFY_CONTAINS(load("k,a,y\nr,1,2\nTotal,1,2\ns,3,1").notices, "Line 3 may hold totals");
    }

    void aFooterIsLeftOutOnlyWithEvidence() {
        QCOMPARE(load("a,y\n1.25,2.33\n5.11,1.67\n3.42,4.10\n9.79,8.09").rows.size(), 3U);
        QCOMPARE(load("a,y\n1.25,2.33\n5.11,1.67\n3.42,4.10\n9.83,8.09").rows.size(), 4U);
        const Loaded films = load("film,a,y\nAlien,1,2\nHeat,5,1\nMad Max,2,2\nTotal Recall,3,7");
        QCOMPARE(films.rows.size(), 4U);
        QVERIFY_CONTAINS(films.notices, "Line 5 may hold totals");
        QCOMPARE(load("film,a,y\nAlien,1,2\nHeat,5,1\nMad Max,2,2\nTotal,8,5").rows.size(), 3U);
    }

    void rowLabelsAreToldFromData() {
        QCOMPARE(load("index,a,y\n0,5,1\n1,6,2\n0,7,4\n1,2,2").rows[2], Vector({7, 4}));
        QCOMPARE(load("\"\",X,Y,z\n1,10,2,3\n2,25,1,5").rows[0], Vector({10, 2, 3}));
        QCOMPARE(load("X,Y,z\n1,2,3\n2,1,5").rows[0], Vector({1, 2, 3}));
        // Only a row beyond the first lines shows that the last column is no spare delimiter.
        std::string text = "a,y,note\n";
        for (int row = 1; row < 500; ++row)
            text += std::to_string(row) + ",5,7,\n";
        QVERIFY_CONTAINS(load(text).notices, "The header is a cell short");
        QCOMPARE(load(text + "500,5,7,late\n", {{"target", "y"}}).rows[0], Vector({5, 7}));
    }

    void whatMayBeReadInTwoWaysIsPointedOut() {
        QVERIFY_CONTAINS(load("k,a,y\nr,1,2\n# of rooms,2,5\ns,3,1").notices, "1 row marked as a comment");
        QCOMPARE(load("k,a,y\nr,1,2\n\"# of rooms\",2,5\ns,3,1").rows.size(), 3U);
        QCOMPARE(load("% fat,b,y\n1,2,3", {{"features", Texts{"% fat"}}}).rows[0], Vector({1, 3}));
        QVERIFY_CONTAINS(load("a;y\n1.200 €;2\n950 €;1").notices, "might set thousands apart, in a.");
        QVERIFY_CONTAINS(load("0,0,1\n3,1,2\n5,2,1").notices, "Line 1 is read as data");
        QVERIFY(load("0,0,1\n1,1,0\n0,1,1").notices.find("Line 1") == std::string::npos);
        QVERIFY_CONTAINS(loadError("0,2,5,y\n1.5,1,1,1\n3,2,9,4"), "if this line is a header");
        QVERIFY(load("a,y\n $-  ,1\n- €,2\n$3,4").rows == Rows({{0, 1}, {0, 2}, {3, 4}}));
    }

    void oneHotSpreadsTextOverItsValues() {
        QVERIFY(load(birds, {{"one_hot", true}, {"features", Texts{"kind", "wing"}}}).rows ==
                Rows({{0, 1, 0, 1.5, 2001}, {0, 0, 1, 0.5, 2003}, {1, 0, 0, 4, 2001}}));
    }

    void roundingIsNotStandardisedIntoData() {
        QVERIFY(load("a,y\n0.3,1\n0.30000000000000004,2", {{"standardize", true}}).rows ==
                Rows({{0, 1}, {0, 2}}));
    }

    void aNameMayDifferInCaseIfThatIsUnambiguous() {
        QVERIFY(load("Mass,y\n1,2", {{"target", "mass"}}).rows == Rows({{2, 1}}));
        QVERIFY(load("Mass,mass\n1,2", {{"target", "mass"}}).rows == Rows({{1, 2}}));
        QVERIFY_CONTAINS(loadError("Mass,mass\n1,2", {{"target", "MASS"}}), "no column is called");
    }

    void listsTheColumnsThatWouldDo() {
        QVERIFY_CONTAINS(loadError(birds + std::string("owl,3,300,m,2004"), {}, TargetKind::Binary),
                         "a column with two labels: sex");
        QVERIFY_CONTAINS(loadError(birds, {{"target", "kind"}}), "wing, mass or year");
        QVERIFY_CONTAINS(loadError(birds, {{"target", "mas"}}), "did you mean \"mass\"");
        QVERIFY_CONTAINS(loadError("a,b,y\n1,2,\n3,4,"),
                         "\"y\" is empty; set \"target\" to another column: a or b");
        QVERIFY_CONTAINS(loadError(birds, {{"target", 9.0}}), "from 1 to 5");
        QVERIFY_CONTAINS(loadError(birds, {{"features", Texts{"sex"}}}), "holds text");
    }

    void neverMisreadsSilently() {
        const std::map<std::string, std::string> faults{
            {"a,y\n1,2\noops,4\n5,6", "data:3: in \"a\", \"oops\" is not a number"},
            {"1,x2,3\n4,5,6\n7,8,9", "data:1: in \"column 2\", \"x2\""},
            {"a,y\n1,2\nn.d.,4\n5,6\nn.d.,1\n7,8", "write NA if it is missing, or list the other columns"},
            {"@relation r\n@attribute a real\n@attribute y real\n@data\n1,2\n3",
             "data:6: this row has fewer"},
            {"a,y\n1,2\n3,-inf", "data:3: in \"y\", \"-inf\" is not a finite"},
            {"a,b,y\n1,2,3\n4,5,6\n7,8",
             "data:4: this row has 2 cells where the others have 3; is the file cut short?"},
            {"a,b,y\n1,2\n4,5,6\n7,8,9", "data:2: this row has 2 cells"},
            {"a,y\n1,2\n3,4\n5,6,7", "data:4: this row has 3 cells"},
            {"a,y\n1,2\n3,\"4", "data:3: a quote is never closed"},
            {"a,y\n\"1,234\",2\n\"5,678\",4", "decimal comma or a thousands separator"},
            {"a;y\n1.234;2\n5,5;4", "data:2: in \"a\", \"1.234\" has a point"},
            {"a,b\nx,y\nz,w", "no rows of numbers"}};
        for (const auto& [text, message] : faults)
            QVERIFY_CONTAINS(loadError(text), message);
    }
};

STEPSCOPE_TEST(TableTest)
#include "table_test.moc"
