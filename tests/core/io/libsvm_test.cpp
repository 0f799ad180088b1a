#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

using Rows = std::vector<Vector>;

} // namespace

class LibsvmTest : public QObject {
    Q_OBJECT

private slots:
    void takesASpaceAfterTheColonAndACountAbove() {
        const std::vector<Vector> rows{{0.5, 1}, {2, -1}, {3, 1}};
        QVERIFY(load("1 1: .5\n-1 1: 2\n1 1:3").rows == rows);
        QVERIFY(load("3\n1 1:.5\n-1 1:2\n1 1:3").rows == rows &&
                load("3 1\n1 1:.5\n-1 1:2\n1 1:3").rows == rows);
        QVERIFY_CONTAINS(load("9\n1 1:.5\n-1 1:2").notices, "If it is a count, it is wrong");
        QCOMPARE(load("1\n1 1:.5\n-1 1:2").rows.front(), Vector({0, 1}));
    }

    void readsTheSameHoweverItIsWritten() {
        const Rows expected{{0.5, 0, 0.015, 1}, {0, 0, 0, -1}, {0, -2, 0, 1}};
        for (const char* const text :
             {"1 1:0.5 3:0.015\n-1\n1 2:-2\n", "+1\t1:.5\t 3:1.5D-02  \r\n\r\n-1.0 \r\n+1 2:-2.",
              "# about\n1 qid:3 3:0.015 1:+0.5 # note\n-1 qid:4\n  1 2:-2",
              "1 0:0.5 2:0.015\n-1\n1 1:-2 0:0"})
            QVERIFY2(load(text).rows == expected, text);
        QVERIFY_CONTAINS(load("1 0:1").notices, "count from 0");
    }

    void anyTwoLabelsAreTheClasses() {
        for (const char* const text :
             {"0 1:1\n1 1:2", "1 1:1\n2 1:2", "2.000000 1:1\n4.000000 1:2", "-1 1:1\n+1 1:2"})
            QVERIFY(load(text, {}, TargetKind::Binary).rows == Rows({{1, -1}, {2, 1}}));
        const char* const three = "1 1:1\n2 1:2\n3 1:3";
        QVERIFY_CONTAINS(loadError(three, {}, TargetKind::Binary),
                         "there are 3 labels (1, 2 and 3), so set \"positive\"");
        for (const Value& positive : {Value(2.0), Value("2.0")})
            QVERIFY(load(three, {{"positive", positive}}, TargetKind::Binary).rows ==
                    Rows({{1, -1}, {2, 1}, {3, -1}}));
        QVERIFY_CONTAINS(loadError(three, {{"positive", "7"}}, TargetKind::Binary),
                         "no row has the label \"7\"");
    }

    void namesTheLineOfEveryFault() {
        const std::map<std::string, std::string> faults{{"1 2:1 2:3", "index 2 is repeated"},
                                                        {"1,2 1:1", "several labels"},
                                                        {"1 2 1:1", "one label"},
                                                        {"2:3.5 4:1", "has no label"},
                                                        {"1 1:nan", "not a finite number"},
                                                        {"inf 1:1", "not a finite number"},
                                                        {"1 1:1e999", "not a finite number"},
                                                        {"1 1:abc", "\"abc\" is not a number"},
                                                        {"1 1:0,5", "needs a decimal point"},
                                                        {"1 1:1 3:", "cut short"},
                                                        {"1 1:1 3", "expected index:value"},
                                                        {"1 -1:1", "not a whole number"},
                                                        {"1 1.5:1", "not a whole number"},
                                                        {"1 4000000000:1", "above the limit"}};
        for (const auto& [line, cause] : faults) {
            const std::string message = loadError("1 1:1 2:2\n\n" + line);
            QVERIFY_CONTAINS(message, "data:3: ");
            QVERIFY_CONTAINS(message, cause);
        }
    }

    void choosesStandardisesAndExtendsFeatures() {
        const char* const text = "5 1:1 2:7 3:4\n6 1:3 2:7";
        QVERIFY(load(text, {{"features", Vector{3, 1}}}).rows == Rows({{4, 1, 5}, {0, 3, 6}}));
        QVERIFY(load(text, {{"standardize", true}, {"intercept", true}}).rows ==
                Rows({{-1, 0, 1, 1, 5}, {1, 0, -1, 1, 6}}));
        QVERIFY_CONTAINS(loadError(text, {{"features", Vector{4}}}), "run from 1 to 3");
        QVERIFY_CONTAINS(loadError(text, {{"target", 2.0}}), "only to tables");
    }
};

STEPSCOPE_TEST(LibsvmTest)
#include "libsvm_test.moc"
