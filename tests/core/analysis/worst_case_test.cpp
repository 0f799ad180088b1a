#include "core/analysis/worst_case.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

class WorstCaseTest : public QObject {
    Q_OBJECT

private slots:
    void hasTheTabledValues() {
        const std::map<std::string, std::array<double, 3>> table{
            {"gradient-descent", {8.97356e-3, 9.17406e-4, 91.9}},
            {"nag-c", {4.07856e-3, 6.36325e-5, 0.673}},
            {"nsm", {2.36051e-3, 2.95572e-5, 0.303}},
            {"nu", {1.13379e-3, 1.23759e-5, 0.125}}};
        for (const auto& [method, expected] : table) {
            const Vector worst =
                worstCases(methodOf({{"method", method}}), 1, {10, 100, 1000}, Task::unwatched());
            QCOMPARE(Vector({rounded(worst[0], 6), rounded(worst[1], 6), rounded(1e6 * worst[2], 3)}),
                     Vector(expected.begin(), expected.end()));
        }
    }

    void matchesClosedForms() {
        for (const std::size_t count : {1U, 7U, 300U, 3000U}) {
            const double degree = 2 * static_cast<double>(count);
            const double descent = std::pow(degree / (degree + 1), degree) / (2 * (degree + 1));
            QCOMPARE_NEAR(
                worstCases(methodOf({{"method", "gradient-descent"}}), 1, {count}, Task::unwatched())[0] /
                    descent,
                1, 1e-11);
            QCOMPARE_NEAR(worstCases(methodOf({{"method", "nu"}}), 1, {count}, Task::unwatched())[0] /
                              worstCaseFloor(1, count),
                          1, 1e-8);
        }
        QCOMPARE(worstCases(methodOf({{"method", "nsm"}, {"a", 9.0}}), 1, {1000}, Task::unwatched())[0],
                 infinity);
    }

    void noRunOnAQuadraticExceedsIt() {
        QVERIFY(holds([] {
            const Texts names{"nag-c", "nsm", "gradient-descent", "heavy-ball",
                              "ogm",   "nu",  "adams-bashforth",  "vlm-family"};
            Method method = methodOf({{"method", names[anyIndex(names.size())]}});
            method = method.withScale(method.scale() * anyBetween(0.1, 1.05));
            const std::size_t count = 1 + anyIndex(60);
            Vector eigenvalues(1 + anyIndex(3));
            for (double& eigenvalue : eigenvalues)
                eigenvalue = std::pow(anyBetween(0, 1), 3);
            const auto problem = problemOf("kind = 'spectrum'\neigenvalues = " + valueText(eigenvalues));
            const double worst = worstCases(method, 1, {count}, Task::unwatched())[0];
            RC_ASSERT(worst >= worstCaseFloor(1, count) * (1 - 1e-9));
            RC_ASSERT(solve(problem->objective(), problem->start(), {&method}, {.iterations = count}).value <=
                      static_cast<double>(eigenvalues.size()) * worst * (1 + 1e-9));
        }));
    }

    void huberIsWorseForGradientDescentThanAnyQuadratic() {
        const Study study = finishedStudyOf("iterations = 20\n[objective]\nkind = 'huber'\nthreshold = " +
                                            exactText(1.0 / 41) + "\n[[run]]\nmethod = 'gradient-descent'");
        QCOMPARE(valuesOf(*study.runs[0]).back(), 1.0 / 82);
    }
};

STEPSCOPE_TEST(WorstCaseTest)
#include "worst_case_test.moc"
