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
        for (const char* const method : {"nsm", "fista", "heavy-ball", "gradient-descent", "nu"})
            QVERIFY2(!certify(methodOf({{"method", method}}), 1), method);
        QVERIFY(!certify(methodOf({{"method", "nag-c"}, {"offset", 5.0}}), 1));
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

QTEST_APPLESS_MAIN(LyapunovTest)
#include "lyapunov_test.moc"
