#include "core/analysis/worst_case.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

#include <numbers>

using namespace stepscope;
using namespace stepscope::test;

namespace {

const Task& task = Task::unwatched();

Settings descentOn(const std::string& step, double a) {
    return {{"method", "gradient-descent"}, {"schedule", "formula"}, {"step", step}, {"a", a}};
}

std::string outlookFor(const Settings& run, std::size_t iterations, bool restarts = false) {
    return verdictKey(outlookOf(growthOf(methodOf(run), 1, iterations, task), restarts));
}

bool showsGreen(const Study& study) {
    return std::ranges::count(methodCard(study, task).verdicts, Verdict::Tone::Good, &Verdict::tone) > 0;
}

std::string anyOf(const Texts& choices) {
    return choices[anyIndex(choices.size())];
}

std::string anyNumber(double low, double high) {
    return exactText(rounded(anyBetween(low, high), 3));
}

/// The keys of a run, from plain to awkward.
std::string anyRun() {
    const std::string ramp = anyNumber(5, 150);
    const std::string method = anyOf(
        {"'gradient-descent'", "'heavy-ball'\nmomentum = " + anyNumber(0, 0.99), "'nag-sc'", "'fista'",
         "'ogm'", "'nu'", "'custom'\nalpha = ['n/(n+3)', '-1-n/(n+3)']\nbeta = ['-n/(n+3)', '1+n/(n+3)']",
         "'custom'\nalpha = ['(n-1)/(n+2)', '-1-(n-1)/(n+2)']\nbeta = ['-(n-1)/(n+2)', '1+(n-1)/(n+2)']",
         "'nag-c'", "'nsm'", "'vlm-family'\nphi = " + anyNumber(5, 12), "'adams-bashforth'\nsteps = 3"});
    const std::string formula = "schedule = 'formula'\nstep = ";
    const std::string schedule =
        anyOf({"", "", "", "schedule = 'silver'", "schedule = 'power'\npower = " + anyNumber(-1, 1),
               "schedule = 'list'\nvalues = [" + anyNumber(0.1, 2) + ", " + anyNumber(0.1, 6) + "]",
               formula + "'min(1, (n + 1)/" + ramp + ")'", formula + "'max(0.1, 1 - n/" + ramp + ")'",
               formula + "'if(mod(n, 7) == 3, " + anyNumber(1, 20) + ", 1)'",
               formula + "'if(n > " + ramp + ", 1, 0.05)'"});
    return "method = " + method + "\n" + schedule + "\na = " + exactText(std::exp(anyBetween(-3, 1.3)));
}

} // namespace

class OutlookTest : public QObject {
    Q_OBJECT

private slots:
    void thePapersMethodsNeverGrow() {
        for (const char* const method : {"nag-c", "nsm", "nu", "ogm", "fista", "gradient-descent"}) {
            for (const std::size_t iterations : {1U, 1000U, 30'000U}) {
                QCOMPARE(growthOf(methodOf({{"method", method}}), 1, iterations, task).peak.size, 1.0);
                QCOMPARE(outlookFor({{"method", method}}, iterations, true), "safe");
            }
        }
    }

    void heavyBallOvershootsAndIsUnsafeWithARestart() {
        const Settings run{{"method", "heavy-ball"}};
        // At λ = L there is a double root −s, and p_i = (1 + (1 + s) i)(−s)ⁱ with s = 9/11.
        const Peak peak = growthOf(methodOf(run), 1, 1000, task).peak;
        QCOMPARE(peak.size, (1 + 4 * 20.0 / 11) * std::pow(9.0 / 11, 4));
        QCOMPARE(peak.iteration, 4U);
        QCOMPARE_NEAR(peak.share, 1, 1e-12);
        QCOMPARE(outlookFor(run, 1000), "overshoots");
        QCOMPARE(outlookFor(run, 1000, true), "unsafe");
        QCOMPARE(outlookFor(run, 10), "unsafe");
    }

    void findsAPeakBetweenItsSamples() {
        // (1 − λ)(1 − hλ) has its extreme −(h − 1)²/(4h) inside, which is −1 at h = 3 + √8.
        const auto run = [](double h) {
            return Settings{{"method", "gradient-descent"}, {"schedule", "list"}, {"values", Vector{1, h}}};
        };
        const double edge = 3 + std::sqrt(8.0);
        QCOMPARE(outlookFor(run(edge * (1 - 1e-8)), 2), "safe");
        QCOMPARE(outlookFor(run(edge * (1 + 1e-8)), 2), "unsafe");
        QCOMPARE(growthOf(methodOf(run(9)), 1, 2, task).peak.size, 64.0 / 36);
    }

    void namesTheIterationAtFault() {
        const Growth growth = growthOf(methodOf({{"method", "gradient-descent"}, {"a", 3.0}}), 1, 5000, task);
        QCOMPARE(growth.intolerableFrom.value_or(0), 10U);
        QCOMPARE(growth.peak.size, infinity);
        QCOMPARE(growth.peak.iteration, 1024U);
        QCOMPARE(outlookFor(descentOn("max(0.1, 1 - n/1000)", 3), 1000), "unsafe");
        QCOMPARE(outlookFor(descentOn("if(n == 777, 1e9, 1)", 1), 777), "safe");
        QCOMPARE(outlookFor(descentOn("if(n == 777, 1e9, 1)", 1), 778), "unsafe");
    }

    void roundingErrorsThatOutgrowTheStartAreUnsafe() {
        // No p_i exceeds 1 here, yet the run diverges wherever the minimiser is not exactly representable.
        const Study study = finishedStudyOf(
            "iterations = 2500\n[objective]\nkind = 'nesterov-worst'\ndimension = 10\n"
            "[[run]]\nmethod = 'gradient-descent'\nschedule = 'formula'\nstep = 'min(1, (n+1)/2000)'\na = 3");
        const Growth growth = growthOf(study.runs[0]->plan()->method(), 1, 2500, task);
        QCOMPARE(growth.peak.size, 1.0);
        QVERIFY(study.runs[0]->status().ending == Ending::Diverged);
        QVERIFY(outlookOf(growth, false) == Outlook::Unsafe);
    }

    void saysNothingGoodOfWhatItCannotResolve() {
        const Settings irregular{{"method", "nag-sc"},
                                 {"momentum", 0.1},
                                 {"a", 0.3},
                                 {"schedule", "formula"},
                                 {"step", "2 + sin(n)"}};
        QCOMPARE(outlookFor(irregular, 300), "safe");
        QCOMPARE(outlookFor(irregular, 20'001), "");
        QCOMPARE(outlookFor({{"method", "custom"}, {"alpha", Vector{-0.99}}, {"beta", Vector{1}}, {"a", 1.0}},
                            100),
                 "");
    }

    void theSafeReachKnowsTheRunsLengthAndRestart() {
        const Method heavyBall = methodOf({{"method", "heavy-ball"}, {"momentum", 0.5}});
        // The first step is one of gradient descent, and a restart can repeat it.
        QCOMPARE_NEAR(safeReach(heavyBall, 1000, true, infinity, task), 2, 1e-8);
        QCOMPARE_NEAR(safeReach(heavyBall, 1, false, infinity, task), 2, 1e-8);
        QCOMPARE_NEAR(safeReach(heavyBall, 1000, false, infinity, task), 3, 2e-3);
        QCOMPARE(safeReach(heavyBall, 1000, false, 2.5, task), 2.5);
        // Steps 3a, 4a: the extreme of (1 − 3μ)(1 − 4μ) is only −1/48, so the end 7/12 decides.
        const Method linear = methodOf({{"method", "gradient-descent"}, {"schedule", "linear"}});
        QCOMPARE_NEAR(safeReach(linear, 2, false, infinity, task), 7.0 / 12, 1e-8);
    }

    void theWorstCaseSurvivesTheRangeOfADouble() {
        double logarithm = 0;
        for (int n = 0; n < 4000; ++n)
            logarithm += std::log10(std::abs(1 - 3 * std::min(1.0, (n + 1) / 2000.0)));
        const double worst = worstCases(methodOf(descentOn("min(1, (n+1)/2000)", 3)), 1, {4000}, task)[0];
        QCOMPARE_NEAR(std::log10(2 * worst), 2 * logarithm, 1e-8);
        // Up by 2^1500 and down again. Then λ(1 − 3λ)³⁰⁰⁰(1 − λ)⁶⁰⁰⁰/2 is largest near 0.
        const double back = worstCases(methodOf(descentOn("if(n < 1500, 3, 1)", 1)), 1, {4500}, task)[0];
        QCOMPARE_NEAR(back * 2 * std::numbers::e * 15'000, 1, 1e-3);
    }

    void theWorstCaseOfAnImplicitMethodHoldsAtAnyStep() {
        // λ/(1 + λa)²⁰/2 is largest at λa = 1/19.
        for (const double a : {1.0, 1e6, 1e20, 1e100}) {
            const Method euler = methodOf({{"method", "bdf"}, {"steps", 1.0}, {"a", a}});
            QCOMPARE_NEAR(a * worstCases(euler, 1, {10}, task)[0], std::pow(0.95, 20) / 38, 1e-12);
        }
    }

    void theWorstCaseEndsWhereAMethodMovesOffTheMinimiser() {
        const Vector worst = worstCases(methodOf({{"method", "custom"},
                                                  {"alpha", Texts{"if(n == 50, -0.99, -1)"}},
                                                  {"beta", Vector{1}},
                                                  {"a", 1.0}}),
                                        1, {10, 50, 51}, task);
        QCOMPARE_NEAR(worst[0], 8.97356e-3, 1e-8);
        QVERIFY(worst[1] > 0 && std::isnan(worst[2]));
    }

    void noGreenStandsBesideARunThatDivergesOnAQuadratic_data() {
        QTest::addColumn<QString>("objective");
        QTest::addColumn<QString>("run");
        QTest::newRow("restart") << "" << "method = 'heavy-ball'\nrestart = 'function'";
        QTest::newRow("decay")
            << "" << "method = 'gradient-descent'\nschedule = 'formula'\nstep = 'max(0.1,1-n/1000)'\na = 3";
        QTest::newRow("spikes")
            << "" << "method = 'gradient-descent'\nschedule = 'formula'\nstep = '1.9+17*cos(pi*n/10)^200'";
        QTest::newRow("low L") << "L = 0.3" << "method = 'nag-c'";
        QTest::newRow("saddle") << "eigenvalues = [-0.5, 1]\nstart = [1, 1]"
                                << "method = 'bdf'\n[[run]]\nmethod = 'nag-c'";
    }

    void noGreenStandsBesideARunThatDivergesOnAQuadratic() {
        QFETCH(const QString, objective);
        QFETCH(const QString, run);
        const std::string toml =
            "[objective]\nkind = 'spectrum'\n" + objective.toStdString() + "\n[[run]]\n" + run.toStdString();
        // Before the run has started, so that only the analysis can know.
        QVERIFY(!showsGreen(studyOf(toml)));
        if (objective.startsWith("eigenvalues"))
            QVERIFY(valuesOf(*finishedStudyOf(toml).runs.back()).back() < -1e100);
        else
            QVERIFY(finishedStudyOf(toml).runs[0]->status().ending == Ending::Diverged);
    }

    void aRunThatIsNotUnsafeNeverDivergesAndKeepsBelowItsBound() {
        int notUnsafe = 0;
        int diverged = 0;
        int bounded = 0;
        QVERIFY(holds([&] {
            for (int turn = 0; turn < 3; ++turn) {
                const std::size_t iterations = 20 + anyIndex(280);
                const Study study = finishedStudyOf(
                    "iterations = " + std::to_string(iterations) + "\n[objective]\n" +
                    anyOf({"kind = 'spectrum'\nsmallest = 0\nspacing = 'linear'\ndimension = 400",
                           "kind = 'nesterov-worst'\ndimension = 300"}) +
                    "\n[[run]]\nrestart = " + anyOf({"'none'", "'none'", "'function'", "'gradient'"}) + "\n" +
                    anyRun());
                const auto plan = study.runs[0]->plan();
                const RunAnalyses analyses(*plan, iterations, task);
                const Vector values = valuesOf(*study.runs[0]);
                const double minimum = study.problem->minimum(task)->value;
                diverged += study.runs[0]->status().ending == Ending::Diverged ? 1 : 0;
                if (analyses.linear()->outlook(1) != Outlook::Unsafe) {
                    ++notUnsafe;
                    RC_ASSERT(values.size() == iterations + 1);
                    RC_ASSERT(std::ranges::max(values) - minimum <=
                              std::pow(analyses.linear()->growth(1).peak.size, 2) * (values[0] - minimum) *
                                  (1 + 1e-6));
                }
                // From the certificate itself, since the plot would leave out a bound that it sees fail.
                const auto certificate = analyses.rows()->certificate(1);
                if (!certificate || certificate->failedCondition || plan->restart() != Restart::None)
                    continue;
                ++bounded;
                const Figure figure = figureOf(study, "convergence");
                for (const auto& [i, bound] :
                     seriesNamed(figure, study.experiment.runNames()[0] + " bound").points)
                    RC_ASSERT(values[static_cast<std::size_t>(i)] - minimum <= bound);
            }
        }));
        QVERIFY2(notUnsafe > 100 && diverged > 30 && bounded > 10,
                 qPrintable(QString("%1 %2 %3").arg(notUnsafe).arg(diverged).arg(bounded)));
    }
};

STEPSCOPE_TEST(OutlookTest)
#include "outlook_test.moc"
