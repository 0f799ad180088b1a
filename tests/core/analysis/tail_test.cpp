#include "core/analysis/stability_region.h"
#include "core/numerics/line_search.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Settings descentOn(const std::string& step) {
    return {{"method", "gradient-descent"}, {"schedule", "formula"}, {"step", step}};
}

Settings descentOn(const Vector& values) {
    return {{"method", "gradient-descent"}, {"schedule", "list"}, {"values", values}};
}

Settings withMomentum(const std::string& b) {
    return {{"method", "custom"}, {"alpha", Texts{b, "-1-(" + b + ")"}}, {"beta", Vector{0, 1}}, {"a", 1.0}};
}

std::string verdictAt(const Settings& run, double reach) {
    return verdictKey(absoluteStability(limitOf(methodOf(run)), reach));
}

std::string zeroStabilityOf(const Settings& run) {
    const Method method = methodOf(run);
    return verdictKey(zeroStability(method, limitOf(method), Task::unwatched()));
}

} // namespace

class TailTest : public QObject {
    Q_OBJECT

private slots:
    void listsHaveTheirTrueIntervals() {
        const Limit pair = limitOf(methodOf(descentOn(Vector{1, 3})));
        QCOMPARE(pair.period().value_or(0), 2U);
        QCOMPARE(realIntervalLeft(pair.characteristic), -4.0 / 3);
        QCOMPARE(rootModulus(pair.characteristic, -0.9), std::sqrt(0.1 * 1.7));
        const Complex mu(-0.5, 0.2);
        QCOMPARE(rootModulus(pair.characteristic, mu), std::sqrt(std::abs((1.0 + mu) * (1.0 + 3.0 * mu))));
        const Limit apart = limitOf(methodOf(descentOn(Vector{1, 7})));
        QCOMPARE(realIntervalLeft(apart.characteristic), -(8 - std::sqrt(8.0)) / 14);
        QVERIFY(isStableAt(apart.characteristic, -1));
        QCOMPARE(verdictKey(absoluteStability(apart, 1)), "unstable");
        QCOMPARE(verdictKey(absoluteStability(apart, 0.36)), "stable");
        QCOMPARE(verdictKey(absoluteStability(pair, 4.0 / 3)), "marginal");
        QVERIFY(!limitOf(methodOf(descentOn(Vector{2, 2}))).period());
        QCOMPARE(limitOf(methodOf(descentOn(Vector{1, 3, 1, 3}))).period().value_or(0), 2U);
    }

    void aGapTooNarrowToSampleEndsTheInterval() {
        const double h = (3 + std::sqrt(8.0)) * (1 + 1e-6);
        const double left = -((1 + h) - std::sqrt((1 + h) * (1 + h) - 8 * h)) / (2 * h);
        QCOMPARE_NEAR(realIntervalLeft(limitOf(methodOf(descentOn(Vector{1, h}))).characteristic), left,
                      1e-9);
    }

    void aVeryShortIntervalIsNotAnEmptyOne() {
        // The product of the roots is 0.9999 − μv, so they leave the circle as a pair near μ = −1e-4/1.5.
        const Limit limit = limitOf(methodOf({{"method", "custom"},
                                              {"alpha", Vector{0.9999, -1.9999}},
                                              {"beta", Vector{1, 0}},
                                              {"schedule", "list"},
                                              {"values", Vector{1, 2}}}));
        QCOMPARE_NEAR(realIntervalLeft(limit.characteristic), -1e-4 / 1.5, 1e-9);
    }

    void momentumResonatesWithAlternatingSteps() {
        // With momentum q and steps u and v, the product has trace (1 + q + uμ)(1 + q + vμ) − 2q, and
        // determinant q². A multiplier passes −1 where that is −1 − q².
        const double q = 0.999;
        const double u = 1;
        const double v = 1.002;
        const Limit limit = limitOf(methodOf(
            {{"method", "heavy-ball"}, {"momentum", q}, {"schedule", "list"}, {"values", Vector{u, v}}}));
        const double left = bisect(0, -(1 + q) * (u + v) / (2 * u * v), [&](double mu) {
            return (1 + q + u * mu) * (1 + q + v * mu) - 2 * q > -1 - q * q;
        });
        QVERIFY(left > -1.998);
        QCOMPARE_NEAR(realIntervalLeft(limit.characteristic), left, 1e-9);
    }

    void severalStepsMatchTheMeasuredRate() {
        const Study study = finishedStudyOf(
            "iterations = 600\n[objective]\nkind = 'spectrum'\neigenvalues = [1]\n[[run]]\n"
            "method = 'adams-bashforth'\nsteps = 3\nschedule = 'list'\nvalues = [1, 2, 1.5]\na = 0.1");
        const Vector values = valuesOf(*study.runs[0]);
        QCOMPARE(rootModulus(limitOf(study.runs[0]->plan()->method()).characteristic, -0.1),
                 std::pow(values[600] / values[300], 1.0 / 600));
    }

    void theRegionOfAListHasBothIslands() {
        const Characteristic cycle = limitOf(methodOf(descentOn(Vector{1, 7}))).characteristic;
        const Path boundary = regionIn(cycle, regionBounds(cycle), 400, 300).boundary;
        Interval across;
        for (const auto& [x, y] : boundary) {
            across.include(x);
            if (!std::isnan(x))
                QCOMPARE_NEAR(std::abs((1.0 + Complex(x, y)) * (1.0 + 7.0 * Complex(x, y))), 1, 2e-3);
        }
        QCOMPARE_NEAR(across.low, -8.0 / 7, 1e-3);
    }

    void findsThePeriodOfAFormula_data() {
        QTest::addColumn<QString>("step");
        QTest::addColumn<int>("period");
        for (const auto& [step, period] : std::initializer_list<std::pair<const char*, int>>{
                 {"1.9+17*cos(pi*n/10)^200", 10},
                 {"1 + mod(n, 3)", 3},
                 {"2 + (-1)^n", 2},
                 {"2 + sin(0.1*pi*n)", 20},
                 {"1 + n - 7*floor(n/7)", 7},
                 {"if(mod(n, 997) == 500, 9, 1)", 997},
                 {"1 + mod(n, 2) + mod(n, 3)/2", 6},
                 {"min(1, n/100)*(2 + cos(pi*n)) + 1/(n + 1)", 2},
                 {"if(n < 5000, 1, 1 + mod(n, 4))", 4},
                 {"1 + mod(n, 5)/(n + 1)", 0},
                 {"1 + 0.5^floor(n/100)", 0},
                 {"1 + cos(pi*min(n, 900)/1000)", 0},
                 {"1 + sin(n)/(n + 2)", 0}})
            QTest::newRow(step) << step << period;
    }

    void deniesNoLimitToRowsThatMayRepeat() {
        for (const char* const step : {"1 + 2*mod(n^2, 2)", "2 + (-1)^(n*(n + 1)/2)", "1 + mod(n^3, 5)"})
            QVERIFY2(limitOf(methodOf(descentOn(step))).undecided(), step);
        QVERIFY(!limitOf(methodOf(descentOn("2 + sin(sqrt(n))"))).undecided());
    }

    void findsThePeriodOfAFormula() {
        QFETCH(const QString, step);
        QFETCH(const int, period);
        const Limit limit = limitOf(methodOf(descentOn(step.toStdString())));
        QVERIFY2(limit.exists(), limit.whyNot().c_str());
        QCOMPARE(static_cast<int>(limit.period().value_or(0)), period);
    }

    void aLateOrIrregularChangeIsNeverCalledStable() {
        for (const char* const step :
             {"if(n < 1e30, 1, 5)", "1 + 2*(1 + tanh(n - 1e25))", "1 + 9*cos(n)^2000000",
              "if(mod(n, 100003) == 7, 1e9, 1)", "min(1, sqrt(1e6 - n))"})
            QVERIFY2(verdictAt(descentOn(step), 1) == "undecided", step);
        QCOMPARE(verdictAt(descentOn("if(n < 1e12, 1, 5)"), 1), "unstable");
        QVERIFY(verdictAt(descentOn("1 + n/1e60"), 1) != "stable");
        QVERIFY(verdictAt(descentOn("exp(n/1e60)"), 1) != "stable");
        QCOMPARE(verdictAt({{"method", "gradient-descent"}, {"schedule", "silver"}}, 1), "no-limit");
    }

    void orderIsCheckedAtEveryRow() {
        const auto orderWith = [](const std::string& beta, std::size_t iterations) {
            return orderOf(methodOf({{"method", "custom"}, {"alpha", Vector{-1}}, {"beta", Texts{beta}}}),
                           iterations);
        };
        QCOMPARE(orderWith("if(n == 4321, 2, 1)", 10).ownGrid, 0);
        QCOMPARE(orderWith("1 + exp(-(n - 7777)^2)", 10).ownGrid, 0);
        QCOMPARE(orderWith("if(mod(n, 1009) == 1000, 2, 1)", 10).ownGrid, 0);
        QCOMPARE(orderWith("if(n == 1e7, 2, 1)", 5000).rowsCovered.value_or(0), 5000U);
        QVERIFY(!orderWith("1", 10).rowsCovered);
    }

    void aStepMayBeZeroUnlessARatioIsRead() {
        const std::string start = "iterations = 20\n[objective]\nkind = 'spectrum'\n[[run]]\n";
        const Study study = finishedStudyOf(
            start + "method = 'heavy-ball'\nschedule = 'formula'\nstep = 'min(1, floor(n/5))'");
        const Vector values = valuesOf(*study.runs[0]);
        QVERIFY(values[4] == values[0] && values[5] != values[0]);
        QCOMPARE(orderOf(study.runs[0]->plan()->method()).ownGrid, 0);
        QCOMPARE(orderOf(methodOf(descentOn(Vector{0, 1}))).ownGrid, 1);
        QVERIFY(canMove(methodOf(descentOn("n > 500"))) && !canMove(methodOf(descentOn("n > 500")), 500));
        QVERIFY_CONTAINS(
            errorOf([&] { studyOf(start + "method = 'nag-c'\nschedule = 'list'\nvalues = [1, 0]"); }).what(),
            "test.toml:7: run 1, values: must stay positive for a method that reads the step ratio w, but at "
            "n = 1");
        QVERIFY_CONTAINS(errorOf([&] {
                             studyOf(start + "method = 'fista'\nschedule = 'formula'\nstep = '10 - n'");
                         }).what(),
                         "not negative, but at n = 11 it is -1");
        QVERIFY_CONTAINS(
            errorOf([&] { studyOf(start + "method = 'fista'\nschedule = 'list'\nvalues = []"); }).what(),
            "at least one number");
    }

    void zeroStabilityIsRightForALateStart() {
        for (const double offset : {1100.0, 1e6, 1e10})
            for (const char* const method : {"nag-c", "nsm"})
                QCOMPARE(zeroStabilityOf({{"method", method}, {"offset", offset}}), "each-start");
        QCOMPARE(zeroStabilityOf(withMomentum("if(n < 50000, 1, 0.5)")), "uniform");
        QCOMPARE(zeroStabilityOf(withMomentum("if(n < 50000, 0.5, 1)")), "unstable");
        // An offset only moves the start, and Z(n) is about n + 1 for NAG-c.
        QCOMPARE_NEAR(
            companionProducts(methodOf({{"method", "nag-c"}, {"offset", 1100.0}}), 3, Task::unwatched())
                .bound,
            1101, 1);
    }

    void zeroStabilityIsRightNextToTheCircle() {
        const auto oneStep = [](const std::string& alpha) {
            return zeroStabilityOf({{"method", "custom"}, {"alpha", Texts{alpha}}, {"beta", Vector{1}}});
        };
        QCOMPARE(oneStep("-1.000001"), "unstable");
        QCOMPARE(oneStep("-1.000000000001"), "unstable");
        QCOMPARE(oneStep("-0.999999999999"), "uniform");
        QCOMPARE(oneStep("-1 - 0.01/(n + 1)"), "unstable");
        QCOMPARE(oneStep("-1 - 1/(n + 1)^2"), "uniform");
        for (const auto& [b, verdict] : std::initializer_list<std::pair<const char*, const char*>>{
                 {"1.000000001", "unstable"},
                 {"0.999999999", "uniform"},
                 {"-1", "uniform"},
                 {"-1.0000001", "unstable"},
                 {"n/(n + 1)", "unstable"},
                 {"n/(n + 1.01)", "each-start"},
                 {"1 - 1/sqrt(n + 1)", "each-start"},
                 {"1 - 1/(n + 1)^2", "unstable"},
                 {"if(mod(n, 2), 1.5, 0.5)", "uniform"},
                 {"if(mod(n, 2), 2.1, 0.5)", "unstable"},
                 {"0.5 + 2*cos(n)^2000000", "undecided"}})
            QVERIFY2(zeroStabilityOf(withMomentum(b)) == verdict, b);
        QCOMPARE(zeroStabilityOf({{"method", "adams-bashforth"}, {"schedule", "silver"}}), "uniform");
    }

    void theOwnClockFindsThePapersSchedule() {
        const Task& task = Task::unwatched();
        const Vector clock = ownClock(methodOf({{"method", "nag-c"}}), 1000, task);
        for (const double i : {1, 2, 3, 1000})
            QCOMPARE(clock[static_cast<std::size_t>(i)], i * (i + 7) / 8);
        const Method nsm = methodOf({{"method", "nsm"}});
        QCOMPARE(ownClock(nsm, 2, task)[2], 2.625);
        QCOMPARE_NEAR(readClock(nsm, 100'000, task).own / 1e10, 2.0 / 7, 1e-4);
        QCOMPARE(readClock(methodOf(withMomentum("-1")), 10, task).stallsAt.value_or(0), 2U);
    }
};

STEPSCOPE_TEST(TailTest)
#include "tail_test.moc"
