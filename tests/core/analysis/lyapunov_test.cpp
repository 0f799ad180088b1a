#include "core/analysis/energy.h"
#include "core/analysis/family.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Certificate certificateOf(const Settings& run) {
    return certify(methodOf(run), 1).value();
}
Settings family(double r, double phi, double a) {
    return {{"method", "vlm-family"}, {"r", r}, {"phi", phi}, {"a", a}};
}
Settings nesterov(const std::string& b, const std::string& step) {
    return {{"method", "custom"},
            {"alpha", Texts{b, "-1-" + b}},
            {"beta", Texts{"-" + b, "1+" + b}},
            {"schedule", "formula"},
            {"step", step},
            {"a", 1.0}};
}

} // namespace

class LyapunovTest : public QObject {
    Q_OBJECT

private slots:
    void nagCIsCertifiedExactlyUpToAQuarter() {
        const Certificate certificate = certificateOf({{"method", "nag-c"}});
        QVERIFY(certificate.holds());
        QCOMPARE(certificate.r, 2.0);
        QCOMPARE(certificate.largestReach, 0.25);
        QCOMPARE(certificate.rateConstant, 4.0);
        for (const double n : {1.0, 7.0, 1e6})
            QCOMPARE(lyapunovTerms(methodOf({{"method", "nag-c"}, {"a", 0.1}}), 2, 1, n).weight,
                     0.4 * n * (n + 2));
        const Certificate beyond = certificateOf({{"method", "nag-c"}, {"a", 0.25 * (1 + 1e-9)}});
        QVERIFY(beyond.failedCondition == 4);
        QCOMPARE(beyond.failedAt, 0.0);
        // 1/(4L) is rounded, and must pass all the same.
        for (const double smoothness : Interval{0.1, 1e5}.samples(12, true))
            QVERIFY(
                certify(methodOf({{"method", "nag-c"}, {"a", 1 / (4 * smoothness)}}), smoothness)->holds());
    }

    void doesNotApplyToOtherMomenta() {
        for (const char* const method : {"nsm", "heavy-ball", "gradient-descent", "nu"})
            QVERIFY2(!certify(methodOf({{"method", method}}), 1), method);
        QVERIFY(!certify(methodOf({{"method", "nag-c"}, {"offset", 5.0}}), 1));
    }

    void fistaIsCertifiedWithBeckAndTeboullesBound() {
        const Method fista = methodOf({{"method", "fista"}});
        const Certificate certificate = certify(fista, 1, 20'000).value();
        QVERIFY(certificate.holds());
        QCOMPARE(certificate.largestReach, 1.0);
        QCOMPARE(certificate.rateConstant, 4.0);
        double theta = 1;
        for (int i = 0; i < 50; ++i, theta = (1 + std::sqrt(1 + 4 * theta * theta)) / 2)
            QCOMPARE(lyapunovTerms(fista, 2, 1, i + 1).weight, 4 * theta * theta);
        QVERIFY(certificateOf({{"method", "fista"}, {"a", 1.000001}}).failedCondition == 4);
        QVERIFY(!certificateOf({{"method", "ogm"}}).holds());
    }

    void aMomentumThatStartsOneLaterIsCertified() {
        const Method method = methodOf(nesterov("(n - 1)/(n + 2)", "1"));
        const Certificate certificate = certify(method, 1).value();
        QVERIFY(certificate.holds());
        QCOMPARE(certificate.largestReach, 1.0);
        QCOMPARE(lyapunovTerms(method, 2, 1, 10).weight, 9.0 * 11);
        const auto problem = problemOf("kind = 'huber'\nthreshold = 0.01");
        for (const Method& certified : {method, methodOf({{"method", "fista"}})}) {
            const Vector energies =
                lyapunovEnergies(problem->objective(), problem->start(), *problem->minimum(Task::unwatched()),
                                 {&certified}, 2, {.iterations = 100}, Task::unwatched());
            QCOMPARE(energies[0], 2.0);
            QVERIFY(std::ranges::adjacent_find(energies, [](double a, double b) { return b > a + 1e-13; }) ==
                    energies.end());
        }
    }

    void noRowSlipsBetweenSamples() {
        const auto failure = [](const std::string& step) {
            const Certificate certificate = certificateOf(nesterov("n/(n + 3)", step));
            return std::pair(certificate.failedCondition.value_or(0), certificate.failedAt);
        };
        QCOMPARE(failure("min(1, max(0.01, n - 100))"), std::pair(2, 98.0));
        QCOMPARE(failure("if(n == 54321, 1, 0.5)"), std::pair(2, 54318.0));
        QCOMPARE(failure("if(mod(n, 1013) == 1000, 1, 0.5)"), std::pair(2, 997.0));
        const Certificate late =
            certify(methodOf(nesterov("n/(n + 3)", "if(n == 1e8, 1, 0.5)")), 1, 5000).value();
        QVERIFY(!late.holds() && !late.failedCondition && late.rowsCovered > 5000U);
        QVERIFY(!certify(methodOf(nesterov("if(n == 777, 0.5, n/(n + 3))", "1")), 1));
    }

    void thereIsARateConstantOnlyIfTheWeightGrowsQuadratically() {
        for (const char* const step : {"1/(n + 1)", "0.5/(n + 1)^0.01"}) {
            const Certificate certificate = certificateOf(nesterov("n/(n + 3)", step));
            QVERIFY2(certificate.holds() && std::isnan(certificate.rateConstant), step);
        }
        QCOMPARE(certificateOf(nesterov("n/(n + 3)", "0.5")).rateConstant, 8.0);
    }

    void namesTheFirstFailure() {
        QVERIFY(certificateOf(family(3, 10, 0.2)).holds());
        QCOMPARE(certificateOf(family(3, 10, 0.2)).rateConstant, 9.0);
        const Method late = methodOf(family(1.99, 7.98, 0.1));
        const Certificate certificate = certify(late, 1).value();
        QVERIFY(certificate.failedCondition == 3);
        QCOMPARE(certify(methodOf(family(2, 3, 0.1)), 1)->largestReach, 0.0);
        QVERIFY(certificate.failedAt > 64);
        QVERIFY(lyapunovTerms(late, 1.99, 1, certificate.failedAt).margins[2] < 0);
        QVERIFY(lyapunovTerms(late, 1.99, 1, certificate.failedAt - 1).margins[2] > -1e-12);
    }

    void theBestOfTheFamilyIsNagC() {
        const FamilyMember best = bestFamilyMember({{1.1, 5.7}, {3.3, 19}});
        QCOMPARE_NEAR(best.r, 2, 1e-6);
        QCOMPARE_NEAR(best.phi, 8, 1e-4);
        QCOMPARE_NEAR(best.reach, 0.25, 1e-6);
        QCOMPARE_NEAR(best.rateConstant, 4, 1e-5);
        QCOMPARE(familyMember(3, 10).rateConstant, 9.0);
        QCOMPARE(familyMember(1.9, 8).reach, 0.0);
        // At r = 2 the third condition also needs φ ≤ 12.
        QVERIFY(familyMember(2, 11.9).reach > 0 && familyMember(2, 12.1).reach == 0);
        QCOMPARE(familyMember(3, 7.4).reach, 0.0);
        QCOMPARE(familyMember(3, 14).reach, (2 * 14.0 - 9 - 6) / 81);
    }

    void aCertifiedRunKeepsItsBoundAndItsEnergyNeverRises() {
        const Texts objectives{"kind = 'huber'\ndimension = 3\nthreshold = 0.03",
                               "kind = 'hilbert'\ndimension = 12", "kind = 'nesterov-worst'\ndimension = 40",
                               "kind = 'logistic'\nrows = 60\ndimension = 5\ndensity = 0.6\nlambda = 1e-3",
                               "kind = 'cahn-hilliard'\npoints = 15"};
        std::vector<std::shared_ptr<const Problem>> problems;
        for (const std::string& keys : objectives)
            problems.push_back(problemOf(keys));
        QVERIFY(holds([&] {
            const Task& task = Task::unwatched();
            const Problem& problem = *problems[anyIndex(problems.size())];
            const Minimum& minimum = *problem.minimum(task);
            const double r = anyBetween(2, 5);
            const double phi = anyBetween(1.5 * r + 3.5, 3 * r + 8);
            RC_PRE(familyMember(r, phi).reach > 0);
            const Method method = methodOf(
                family(r, phi, anyBetween(0.3, 1.1) * familyMember(r, phi).reach / problem.smoothness(task)));
            RC_PRE(certify(method, problem.smoothness(task))->holds());

            const Vector energies = lyapunovEnergies(problem.objective(), problem.start(), minimum, {&method},
                                                     r, {.iterations = 150}, task);
            for (std::size_t n = 1; n < energies.size(); ++n)
                RC_ASSERT(energies[n] <= energies[n - 1] + 1e-9 * energies[0]);
            double distance = 0;
            for (std::size_t i = 0; i < problem.dimension(); ++i)
                distance += std::pow(problem.start()[i] - minimum.point[i], 2);
            bool bounded = true;
            solve(problem.objective(), problem.start(),
                  {&method, Restart::None,
                   [&](const Sample& sample) {
                       return bounded = sample.value - minimum.value <=
                                        r * r * distance /
                                            (2 * quickLyapunovTerms(method, r, 1,
                                                                    static_cast<double>(sample.iteration + 1))
                                                     .weight);
                   }},
                  {.iterations = 150});
            RC_ASSERT(bounded);
        }));
    }
};

STEPSCOPE_TEST(LyapunovTest)
#include "lyapunov_test.moc"
