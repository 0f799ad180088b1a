#include "core/analysis/stability_region.h"
#include "core/experiment/edits.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Report reportOf(const Settings& run) {
    return analyse(methodOf(run), 1, Task::unwatched());
}

Limit limitOfBeta(const std::string& beta, const std::string& schedule = "constant") {
    return limitOf(methodOf({{"method", "custom"},
                             {"a", 1.0},
                             {"schedule", schedule},
                             {"alpha", Texts{"0", "-1"}},
                             {"beta", Texts{"0", beta}}}));
}

} // namespace

class TypedMethodTest : public QObject {
    Q_OBJECT

private slots:
    void typedByHandEqualsBuiltIn_data() {
        QTest::addColumn<QString>("builtIn");
        QTest::addColumn<QString>("typed");
        QTest::newRow("nag-c") << "method = 'nag-c'\na = 0.02"
                               << "a = 0.02\nschedule = 'linear'\nalpha = ['4-3*w', '3*w-5']\nbeta = "
                                  "['-4*(w-1)/w*(4-3*w)', '4*(w-1)/w*(5-3*w)']";
        QTest::newRow("nsm") << "method = 'nsm'\na = 0.08"
                             << "a = 0.08\nschedule = 'formula'\nstep = 'n+3'\nalpha = ['(4-3*w)^p', "
                                "'-1-(4-3*w)^p']\nbeta = ['0', '(w-1)/w*(5-3*w)^2']\nparameters = { p = 2 }";
        QTest::newRow("adams-bashforth 3")
            << "method = 'adams-bashforth'\nsteps = 3\na = 0.04"
            << "a = 0.04\nalpha = [0, 0, -1]\nbeta = ['w*w1^2*(2*w+3)/(6*(w1+1))', '-w*(2*w*w1+3*w1+3)/6', "
               "'1+w*(2*w*w1+6*w1+3)/(6*(w1+1))']";
    }

    void typedByHandEqualsBuiltIn() {
        QFETCH(const QString, builtIn);
        QFETCH(const QString, typed);
        const Study study =
            finishedStudyOf(("iterations = 100\n[objective]\nkind = 'sum-of-squares'\n[[run]]\n" + builtIn +
                             "\n[[run]]\nmethod = 'custom'\n" + typed)
                                .toStdString());
        const Vector expected = valuesOf(*study.runs[0]);
        for (std::size_t i = 0; const double value : valuesOf(*study.runs[1])) {
            QCOMPARE_NEAR(value, expected[i], 1e-9 * expected[i]);
            ++i;
        }
        const Report& first = study.runs[0]->plan()->report(*study.problem, Task::unwatched());
        const Report& second = study.runs[1]->plan()->report(*study.problem, Task::unwatched());
        // To the last bit: nothing is lost to cancellation.
        QVERIFY(first.limit.characteristic.rho == second.limit.characteristic.rho);
        QVERIFY(first.limit.characteristic.sigma == second.limit.characteristic.sigma);
        QCOMPARE(second.order.ownGrid, first.order.ownGrid);
        QCOMPARE(second.order.anyGrid, first.order.anyGrid);
        QCOMPARE(second.zeroStability, first.zeroStability);
        QCOMPARE(second.absoluteStability, first.absoluteStability);
        QVERIFY(second.stableReach == first.stableReach);
        QCOMPARE(second.certificate && second.certificate->holds(),
                 first.certificate && first.certificate->holds());
    }

    void leapfrogHasOrderTwoAndNoStableInterval() {
        const Report report =
            reportOf({{"method", "custom"}, {"alpha", Texts{"-1", "0"}}, {"beta", Texts{"0", "2"}}});
        QCOMPARE(report.order.ownGrid, 2);
        QCOMPARE(report.order.anyGrid, 0);
        QVERIFY(report.stableReach == 0.0);
        QCOMPARE(report.absoluteStability, AbsoluteStability::Unstable);
        QCOMPARE(report.zeroStability, ZeroStability::Uniform);
        QVERIFY(regionIn(report.limit.characteristic, {{-2, 2}, {-2, 2}}, 200, 200).inside.empty());
    }

    void findsLimitsOrSaysThereIsNone() {
        QCOMPARE(limitOfBeta("(1+1/(n+1))^n").characteristic.sigma[1], std::exp(1.0));
        QCOMPARE_NEAR(limitOfBeta("2+(n+1)^-0.1").characteristic.sigma[1], 2, 1e-14);
        QCOMPARE_NEAR(limitOfBeta("1+1/2^n").characteristic.sigma[1], 1, 0);
        QCOMPARE_NEAR(limitOfBeta("(w-1)/w", "power").characteristic.sigma[1], 0, 0);
        QCOMPARE(limitOfBeta("(w-1)^2*n", "linear").characteristic.sigma[1], 1.0);
        for (const char* const beta : {"sin(n)", "sin(log(n+1))"})
            QVERIFY2(!limitOfBeta(beta).exists(), beta);
        QCOMPARE(limitOfBeta("(-1)^n").period().value_or(0), 2U);
        QCOMPARE(limitOfBeta("cos(pi*n/2)").period().value_or(0), 4U);
        for (const char* const beta : {"n", "log(n+1)", "1.01^n"})
            QCOMPARE(limitOfBeta(beta).gamma, Tendency::Grows);
        QCOMPARE(limitOfBeta("1", "silver").exists(), false);
    }

    void newNamesBecomeParameters() {
        Experiment experiment{.runs = {{{"method", "custom"},
                                        {"alpha", Texts{"q", "-1-q"}},
                                        {"beta", Texts{"0", "1"}},
                                        {"parameters", Names{{"q", 0.5}}}}}};
        setField(experiment, {Section::Run, 0, "beta"}, Texts{"c*w", "1+n"});
        QVERIFY(*experiment.runs[0].get<Names>("parameters") == Names({{"c", 1}, {"q", 0.5}}));
        // Half-typed text loses no value.
        setField(experiment, {Section::Run, 0, "alpha"}, Texts{"(", "-1"});
        QVERIFY(experiment.runs[0].get<Names>("parameters")->at("q") == 0.5);
    }

    void addingAStepLeavesTheMethodAsItWas() {
        Settings run{{"method", "custom"},
                     {"schedule", "linear"},
                     {"alpha", Texts{"4-3*w", "3*w-5"}},
                     {"beta", Texts{"0", "(w-1)/w"}}};
        const Row before = methodOf(run).row(5);
        changeTypedSteps(run, 1);
        const Row after = methodOf(run).row(5);
        QCOMPARE(after.steps, 3U);
        QCOMPARE(after.alpha[1], before.alpha[0]);
        QCOMPARE(after.gamma(2), before.gamma(1));
    }
};

STEPSCOPE_TEST(TypedMethodTest)
#include "typed_method_test.moc"
