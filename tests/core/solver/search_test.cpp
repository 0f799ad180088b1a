#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

RecordPointer searched(const std::string& problem, const std::string& run) {
    return finishedStudyOf(problem + "\n[[run]]\na = 'search'\n" + run).runs[0];
}

const char* const single = "[objective]\nkind = 'spectrum'\neigenvalues = [1]";

} // namespace

class SearchTest : public QObject {
    Q_OBJECT

private slots:
    void candidatesAreRoundNumbers() {
        QCOMPARE(candidatesIn({7e-5, 2.5e-4}), Vector({7e-5, 8e-5, 9e-5, 1e-4, 2e-4}));
        QCOMPARE(candidatesIn({0.01, 2}).size(), 20U);
    }

    void findsThePapersStepsOnHilbert() {
        const std::string problem = "[objective]\nkind = 'hilbert'\ndimension = 10000";
        const RecordPointer nagC = searched(problem, "method = 'nag-c'\nsearch_range = [0.07, 0.2]");
        QCOMPARE(nagC->plan()->method().scale(), 0.08);
        QCOMPARE_NEAR(valuesOf(*nagC).back(), 9.1e-7, 0.05e-7);
        const Candidate last = nagC->searchResult().candidates.back();
        QVERIFY(std::isnan(last.value) && last.iterations < 50);
    }

    void walksUpUntilADecadeBringsNothing() {
        // The default a is 1/L = 0.001, but the best is 1.
        const RecordPointer run =
            searched(std::string("iterations = 3\n") + single + "\nL = 1000", "method = 'gradient-descent'");
        const SearchResult result = run->searchResult();
        QVERIFY(result.best == 1.0);
        QCOMPARE(result.candidates.front().scale, 1e-4);
        QCOMPARE(result.candidates.back().scale, 90.0);
        QCOMPARE(valuesOf(*run).back(), 0.0);
    }

    void amongEqualsTheFirstToArriveWins() {
        const RecordPointer run = searched("iterations = 400\n[objective]\nkind = 'formula'\nf = '1 + x^2/2'",
                                           "method = 'gradient-descent'\nsearch_range = [0.1, 0.8]");
        QCOMPARE(run->searchResult().candidates.front().value, 1.0);
        QVERIFY(run->searchResult().best == 0.8);
    }

    void looksLowerIfEverythingDivergesAndSaysSoInARange() {
        QVERIFY(searched(std::string(single) + "\nL = 1e-3", "method = 'gradient-descent'")
                    ->searchResult()
                    .best == 1.0);
        const Study study = finishedStudyOf(std::string(single) +
                                            "\n[[run]]\na = 'search'\nmethod = 'nsm'\nsearch_range = [5, 9]");
        QVERIFY_CONTAINS(joined(study.runNotices(), ""), "every candidate");
        QVERIFY(study.runs[0]->status().ending == Ending::Diverged);
    }
};

STEPSCOPE_TEST(SearchTest)
#include "search_test.moc"
