#include "core/experiment/run_report.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// L = 1 and m = 0.1.
constexpr const char* twoCurvatures = "kind = 'spectrum'\neigenvalues = [0.1, 1]";

Study implicitStudy(const std::string& run, const std::string& objective = twoCurvatures) {
    return finishedStudyOf("iterations = 10\n[objective]\n" + objective + "\n[[run]]\n" + run);
}

RunReport firstReportOf(const Study& study) {
    return {*study.runs[0], *study.problem, Task::unwatched()};
}

} // namespace

class ImplicitTest : public QObject {
    Q_OBJECT

private slots:
    void everySpellingOfImplicitEulerIsTheSameMethod() {
        for (const std::string run :
             {"method = 'proximal-point'", "method = 'bdf'\nsteps = 1",
              "method = 'custom'\nalpha = [-1]\nbeta = [0, 1]", "method = 'rule'\nrule = 'x = prox_f(x, a)'",
              "method = 'rule'\nrule = 'x_{k+1} = x_k - s ∇f(x_{k+1})'",
              R"(method = 'rule'
                 rule = 'x_{k+1} = \operatorname{prox}_{s f}(x_k)')",
              R"(method = 'rule'
                 rule = 'x_{k+1} = \arg\min_x f(x) + \frac{1}{2s}\|x - x_k\|^2')"}) {
            const Study study = implicitStudy("a = 10\n" + run);
            const double exact = (0.05 * std::pow(2, -20)) + (0.5 * std::pow(11, -20));
            QCOMPARE_NEAR(valuesOf(*study.runs[0]).at(10) / exact, 1, 1e-12);
            QCOMPARE_NEAR(firstReportOf(study).worstCase({10}).upper, 1.0 / 402, 1e-7);
            QCOMPARE_NEAR(firstReportOf(study).always(0.1)->rate.value_or(0), 0.5, 1e-4);
        }
    }

    void otherImplicitMethodsHaveWorstCases() {
        for (const auto& [run, worst] : {std::pair("method = 'adams-moulton'\nsteps = 1", 0.0418848),
                                         {"method = 'bdf'\nsteps = 2", 0.0026178}}) {
            const WorstCaseReport found =
                firstReportOf(implicitStudy(run + std::string("\na = 10"))).worstCase({10});
            QCOMPARE_NEAR(found.lower, worst, 2e-7);
            QCOMPARE_NEAR(found.upper, worst, 2e-7);
        }
    }

    void aVariableStepIsSolvedToRoundingLevel() {
        const Study study = implicitStudy("method = 'proximal-point'\na = 5\nschedule = 'linear'",
                                          "kind = 'formula'\nf = 'exp(x) - x'\nstart = [20]");
        const auto points = study.runs[0]->trace().snapshots();
        for (std::size_t n = 0; n < 5; ++n) {
            const double next = points[n + 1].point[0];
            const double step = 5 * (static_cast<double>(n) + 3);
            QCOMPARE_NEAR(next + (step * std::expm1(next)), points[n].point[0], 1e-13);
        }
    }

    /// x = 1 + x² has no real solution.
    void aStepWithoutASolutionEndsTheRun() {
        const Study study =
            implicitStudy("method = 'proximal-point'\na = 1", "kind = 'formula'\nf = '-x^3/3'");
        QCOMPARE(study.runs[0]->status().ending, Ending::Undefined);
        QVERIFY_CONTAINS(study.runs[0]->status().cause, "implicit step");
        QCOMPARE(valuesOf(*study.runs[0]).size(), 1U);
    }
};

STEPSCOPE_TEST(ImplicitTest)
#include "implicit_test.moc"
