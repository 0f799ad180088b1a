#include "core/experiment/sweep.h"
#include "core/view/comparison.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// In the limit it is stable while L(a + 2β√a) ≤ 4.
const std::string hessianDamping =
    R"(x_{k+1} = x_k + \frac{k}{k+3}(x_k - x_{k-1}) - \beta\sqrt{s}(\nabla f(x_k) - \nabla f(x_{k-1})) - s\nabla f(x_k))";

double dampedLimit(double beta) {
    return std::pow(std::sqrt((beta * beta) + 4) - beta, 2);
}

std::string ruleOnSpectrum(const std::string& rule, const std::string& keys) {
    return "iterations = 200\n[objective]\nkind = 'spectrum'\n[[run]]\nmethod = 'rule'\nrule = '''\n" + rule +
           "\n'''\n" + keys + "\n";
}

std::string dampedRun(const std::string& scale, const std::string& beta = "0.5") {
    return ruleOnSpectrum(hessianDamping, "a = " + scale + "\nparameters = { beta = " + beta + " }");
}

std::optional<double> largestStableOf(const std::string& toml) {
    const Study study = studyOf(toml);
    return RunAnalyses(*study.runs[0]->plan(), 200, Task::unwatched()).linear()->largestStableScale(1);
}

std::string quadraticsLine(const std::string& toml) {
    return methodCard(studyOf(toml), Task::unwatched()).answers().at(1).text;
}

} // namespace

class StepLimitsTest : public QObject {
    Q_OBJECT

private slots:
    void theLargestStableStepDoesNotMoveWithTheStep() {
        for (const char* const scale : {"0.01", "1", "3"}) {
            forgetAnalyses();
            QCOMPARE_NEAR(largestStableOf(dampedRun(scale)).value_or(0), dampedLimit(0.5), 1e-7);
        }
        QCOMPARE_NEAR(largestStableOf(dampedRun("1", "1")).value_or(0), 1.527864, 1e-6);
    }

    void itIsFoundHoweverTheStepEnters() {
        const auto largest = [](const std::string& rule, const std::string& keys = {}) {
            return largestStableOf(ruleOnSpectrum(rule, keys));
        };
        QCOMPARE_NEAR(largest("x = x - a^2*grad(x)").value_or(0), std::sqrt(2.0), 1e-7);
        QCOMPARE_NEAR(largest("x = x - (a + 1/L)*grad(x)").value_or(0), 1, 1e-7);
        // Nesterov's method with momentum q is stable up to a = 2(1 + q)/(1 + 2q).
        const double a = largest("q = (1 - sqrt(a*m))/(1 + sqrt(a*m))\ny = x + q*(x - old)\nold = x\n"
                                 "x = y - a*grad(y)",
                                 "before = 'old = x'")
                             .value_or(0);
        const double q = (1 - std::sqrt(a / 100)) / (1 + std::sqrt(a / 100));
        QCOMPARE_NEAR(a, 2 * (1 + q) / (1 + (2 * q)), 1e-7);
        QVERIFY(!largest("x = x - grad(x)/L"));
    }

    void theCardGivesThatLimitOrSaysItCannotTell() {
        QCOMPARE(quadraticsLine(dampedRun("1")), "Stable: a is 1, and up to 2.44 is allowed.");
        QCOMPARE(quadraticsLine(dampedRun("0.5")), "Stable: a is 0.5, and up to 2.44 is allowed.");
        QVERIFY_CONTAINS(quadraticsLine(ruleOnSpectrum("x = x - grad(x)/L", "")),
                         "Cannot tell the largest a");
    }

    void theSafeLimitIsWhereTheOutlookTurns() {
        const auto outlookAt = [](double scale) {
            const Study study = studyOf(dampedRun(exactText(scale)));
            return RunAnalyses(*study.runs[0]->plan(), 200, Task::unwatched()).linear()->outlook(1);
        };
        const Study study = studyOf(dampedRun("1"));
        const double safe = RunAnalyses(*study.runs[0]->plan(), 200, Task::unwatched())
                                .linear()
                                ->largestSafeScale(1)
                                .value_or(0);
        QVERIFY(safe > 1 && safe < dampedLimit(0.5));
        QVERIFY(outlookAt(0.999 * safe) != Outlook::Unsafe && outlookAt(1.001 * safe) == Outlook::Unsafe);
    }

    void sweepDrawsTheStabilityLimitAlongEitherNumber() {
        const auto limitAlong = [](const std::string& keys) {
            for (const Guide& guide :
                 figureOf(studyOf(dampedRun("1", "1") + "[view]\nsweep.cells = 3\nsweep.y = 'none'\n" + keys),
                          "sweep")
                     .guides)
                if (guide.legend == "stability limit")
                    return guide.at;
            return notANumber;
        };
        QCOMPARE_NEAR(limitAlong("sweep.x = 'a'"), dampedLimit(1), 1e-7);
        QCOMPARE_NEAR(limitAlong("sweep.x = 'beta'\nsweep.x_range = [0, 2]"), 1.5, 1e-6);
    }

    void sweepDrawsItOverTwoNumbersAndNotWhereTheyAreInvalid() {
        const Study study = studyOf(dampedRun("1"));
        const Sweep sweep{.run = study.runs[0]->settings(),
                          .options = study.options(),
                          .x = {"beta", "beta", {0.1, 2}},
                          .y = {"a", "a", {-1, 4}}};
        Path boundary = stabilityBoundary(sweep, *study.problem, Task::unwatched());
        std::erase_if(boundary, [](Point point) { return std::isnan(point.x); });
        QVERIFY(boundary.size() > 20);
        for (const Point& point : boundary)
            QCOMPARE_NEAR(point.y, dampedLimit(point.x), 1e-3);
    }

    void anUnknownAxisIsNamedWithTheChoices() {
        const Study study = studyOf("iterations = 5\n[objective]\nkind = 'spectrum'\n[[run]]\nmethod = "
                                    "'heavy-ball'\n[view]\nsweep.cells = 3\nsweep.x = 'friction'\n"
                                    "sweep.x_range = [100, 200]");
        const std::string complaint = "sweep.x is \"friction\", but for Heavy ball it must be a, momentum, "
                                      "smallest, largest or dimension.";
        QCOMPARE(figureOf(study, "sweep").obstacle, complaint);
        const Figure inWindow = figureOf(study, "sweep", true);
        QCOMPARE(inWindow.notes.at(0), complaint + " This shows a instead.");
        QVERIFY(inWindow.x.range.high < 100);
    }

    void anAxisThatIsLeftOpenMakesWayForTheOther() {
        const Figure figure =
            figureOf(studyOf("iterations = 5\n[objective]\nkind = 'spectrum'\n[[run]]\nmethod = "
                             "'heavy-ball'\n[view]\nsweep.cells = 3\nsweep.y = 'a'"),
                     "sweep");
        QCOMPARE(figure.x.column, "momentum");
        QCOMPARE(figure.y.column, "a");
    }

    void theCardAndTheTableSayWhyTheirWorstCasesDiffer() {
        const Study study = finishedStudyOf("[objective]\nkind = 'spectrum'\n[[run]]\nmethod = 'nag-c'");
        QVERIFY_CONTAINS(guaranteeVerdicts(study, Task::unwatched()).at(0).brief, "given m");
        const Comparison table = comparisonOf(study, Task::unwatched());
        QCOMPARE_NEAR(std::get<double>(table.rows[0][7]), 2.0 / 544, 1e-7);
        QVERIFY_CONTAINS(table.note, "do not use m");
    }
};

STEPSCOPE_TEST(StepLimitsTest)
#include "step_limits_test.moc"
