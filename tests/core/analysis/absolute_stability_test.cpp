#include "core/analysis/stability_region.h"
#include "core/numerics/line_search.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

#include <numbers>

using namespace stepscope;
using namespace stepscope::test;

namespace {

Characteristic limitFor(const Settings& run) {
    return limitOf(methodOf(run)).characteristic;
}
Characteristic classical(const std::string& method, int steps) {
    return limitFor({{"method", method}, {"steps", 1.0 * steps}});
}

double areaOf(const Path& loops) {
    double twice = 0;
    for (std::size_t i = 1; i < loops.size(); ++i)
        if (const double cross = loops[i - 1].x * loops[i].y - loops[i].x * loops[i - 1].y;
            !std::isnan(cross))
            twice += cross;
    return std::abs(twice) / 2;
}

bool encloses(const Path& loops, Point point) {
    bool inside = false;
    for (std::size_t i = 1; i < loops.size(); ++i) {
        const auto [a, b] = std::pair(loops[i - 1], loops[i]);
        if (((a.y > point.y && b.y <= point.y) || (b.y > point.y && a.y <= point.y)) &&
            point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x))
            inside = !inside;
    }
    return inside;
}

Box boundsOf(const Path& path) {
    Box box;
    for (const Point& point : path)
        box.include(point);
    return box;
}

} // namespace

class AbsoluteStabilityTest : public QObject {
    Q_OBJECT

private slots:
    void nagCHasThePapersRegion() {
        const Characteristic limit = limitFor({{"method", "nag-c"}});
        QCOMPARE(Vector({limit.rho[0], limit.rho[1], limit.sigma[0], limit.sigma[1]}),
                 Vector({1, -2, -4, 8}));
        QVERIFY(realIntervalLeft(limit) == -1.0 / 3);
        QCOMPARE(rootModulus(limit, -0.25), 0.0);
        QCOMPARE_NEAR(rootModulus(limit, -0.1), 0.7745967, 5e-8);
        QCOMPARE_NEAR(rootModulus(limit, {-0.2, 0.05}), 0.6692096, 5e-8);
        QCOMPARE_NEAR(rootModulus(limit, {-0.02, 0.02}), 1.0997433, 5e-8);
        const Region region = regionIn(limit, {{-0.35, 0.05}, {-0.15, 0.15}}, 1600, 1200);
        QCOMPARE_NEAR(areaOf(region.inside), std::numbers::pi / 72, 3e-6);
        QCOMPARE_NEAR(areaOf(region.boundary), std::numbers::pi / 72, 3e-6);
        QCOMPARE_NEAR(boundsOf(regionIn(limit, {{-0.23, -0.21}, {0.094, 0.109}}, 800, 600).boundary).y.high,
                      0.101517, 5e-7);
    }

    void nsmHasOnlyItsSegment() {
        const Characteristic limit = limitFor({{"method", "nsm"}});
        QCOMPARE(Vector({limit.rho[0], limit.rho[1], limit.sigma[0], limit.sigma[1]}), Vector({1, -2, 0, 4}));
        QCOMPARE(realIntervalLeft(limit), -1.0);
        const Region region = regionIn(limit, {{-1.5, 0.5}, {-0.75, 0.75}}, 800, 600);
        QVERIFY(region.inside.empty() && region.loops.empty());
        QCOMPARE_NEAR(boundsOf(region.boundary).x.low, -1, 1e-12);
        QCOMPARE_NEAR(boundsOf(region.boundary).y.width(), 0, 1e-12);
    }

    void realIntervalsAreTheKnownOnes() {
        for (int steps = 1; const double left : {-2.0, -1.0, -6.0 / 11, -0.3, -90.0 / 551, -5.0 / 57})
            QCOMPARE(realIntervalLeft(classical("adams-bashforth", steps++)), left);
        for (int steps = 1; const double left : {-infinity, -6.0, -3.0, -90.0 / 49, -45.0 / 38})
            QCOMPARE(realIntervalLeft(classical("adams-moulton", steps++)), left);
        QCOMPARE(realIntervalLeft(limitFor({{"method", "heavy-ball"}, {"momentum", 0.3}})), -2.6);
        const Characteristic family = limitFor({{"method", "vlm-family"}, {"r", 3.0}, {"phi", 11.0}});
        QCOMPARE(Vector({family.sigma[0], family.sigma[1]}), Vector({-6, 11}));
        QCOMPARE(realIntervalLeft(family), -4.0 / 17);
        // Here a complex pair leaves first: z² − z − μ has |z|² = −μ.
        QCOMPARE(realIntervalLeft(
                     limitFor({{"method", "custom"}, {"alpha", Vector{0, -1}}, {"beta", Vector{1, 0}}})),
                 -1.0);
    }

    void bdfHasItsWedges() {
        for (int steps = 1; const double degrees : {90.0, 90.0, 86.0324, 73.3517, 51.8398, 17.8398}) {
            const Characteristic bdf = classical("bdf", steps++);
            QCOMPARE_NEAR(wedgeAngle(bdf), degrees, 5e-5);
            QCOMPARE(realIntervalLeft(bdf), -infinity);
        }
        QCOMPARE(wedgeAngle(classical("bdf", 7)), 0.0);
        QCOMPARE(wedgeAngle(classical("adams-moulton", 1)), 90.0);
        QCOMPARE(wedgeAngle(classical("adams-bashforth", 2)), 0.0);
    }

    void verdictsFollowTheReach() {
        const auto verdict = [](const Settings& run, double reach) {
            return verdictKey(absoluteStability(limitOf(methodOf(run)), reach));
        };
        QCOMPARE(verdict({{"method", "nag-c"}}, 0.33), "stable");
        QCOMPARE(verdict({{"method", "nag-c"}}, 1.0 / 3), "marginal");
        QCOMPARE(verdict({{"method", "nag-c"}}, 0.334), "unstable");
        QCOMPARE(verdict({{"method", "nsm"}}, 0.5), "marginal");
        QCOMPARE(verdict({{"method", "nsm"}}, 1), "marginal");
        QCOMPARE(verdict({{"method", "nsm"}}, 1.001), "unstable");
        QCOMPARE(verdict({{"method", "fista"}}, 1), "stable");
        QCOMPARE(verdict({{"method", "nu"}}, 1), "marginal");
        QCOMPARE(verdict({{"method", "bdf"}, {"steps", 6.0}}, 1e6), "stable");
        QCOMPARE(verdict({{"method", "nag-c"}, {"schedule", "exponential"}}, 0.01), "no-limit");
        QCOMPARE(verdict({{"method", "gradient-descent"}, {"schedule", "linear"}}, 0.01), "no-limit");
    }

    void loopsOfTheLocusAreNotInside() {
        const Characteristic four = classical("adams-bashforth", 4);
        const Region region = regionIn(four, {{-1, 1}, {-1, 1}}, 600, 600);
        QVERIFY(rootModulus(four, {0.1, 0.6}) > 1);
        QVERIFY(!encloses(region.inside, {0.1, 0.6}));
        QVERIFY(encloses(region.inside, {-0.1, 0.1}));
        QVERIFY(boundsOf(region.loops).y.high > 0.7 && boundsOf(region.boundary).y.high < 0.45);
    }

    void unboundedRegionsFillTheWindow() {
        const Box window{{-4, 4}, {-3, 3}};
        const Region euler = regionIn(classical("bdf", 1), window, 400, 300);
        QVERIFY(encloses(euler.inside, {-3.99, 2.99}) && encloses(euler.inside, {3, 0.01}) &&
                !encloses(euler.inside, {1, 0.01}));
        const Region trapezoid = regionIn(classical("adams-moulton", 1), window, 400, 300);
        QVERIFY(encloses(trapezoid.inside, {-0.01, 2.9}) && !encloses(trapezoid.inside, {0.01, 2.9}));
        QVERIFY(boundsOf(trapezoid.boundary).y.high > 3 && boundsOf(trapezoid.boundary).x.width() < 1e-9);
    }

    void theBoundaryStaysSmoothAtAnyZoom() {
        const Characteristic euler = classical("adams-bashforth", 1);
        const Complex spot = locusAt(euler, 1);
        for (const double size : {1e-2, 1e-6, 1e-10}) {
            const Box window{{spot.real() - size, spot.real() + size},
                             {spot.imag() - size, spot.imag() + size}};
            const Path boundary = regionIn(euler, window, 400, 400).boundary;
            QVERIFY(std::ranges::count_if(boundary, [&](Point point) {
                        return window.x.contains(point.x) && window.y.contains(point.y);
                    }) > 30);
            QVERIFY(boundary.size() < 1000);
        }
    }

    void finiteStepsHaveThePapersModuli() {
        const Method nagC = methodOf({{"method", "nag-c"}});
        const Method nsm = methodOf({{"method", "nsm"}});
        for (const double n : {1, 5, 9, 13, 17}) {
            const double edge = 9 / std::pow(2 * n + 3, 2);
            for (const double share : Interval{edge * 1.001, 0.999}.samples(9)) {
                QCOMPARE(rootModulus(characteristicAt(nagC, static_cast<std::size_t>(n)), -share / 4),
                         std::sqrt(n / (n + 3) * (1 - share)));
                QCOMPARE(rootModulus(characteristicAt(nsm, static_cast<std::size_t>(n)), -share),
                         n / (n + 3));
            }
            QCOMPARE(polynomialAt(characteristicAt(nsm, static_cast<std::size_t>(n)), -0.999 * edge)
                         .roots()[0]
                         .imag(),
                     0.0);
        }
    }

    void nsmSolvesItsMinimaxProblem() {
        for (const double n : {1, 4, 20}) {
            // A double root p at μ* and q at −1 fixes b, ĉ and d̂. The root 1 at μ = 0 then ties q to p.
            const double edge = -9 / std::pow(2 * n + 3, 2);
            const auto member = [edge](double p) {
                const double q = 1 - (1 - p) / std::sqrt(-edge);
                const double c = 2 * (p - q) / (edge + 1);
                const double d = (p * p - q * q) / (edge + 1);
                return Characteristic{2, {q * q + d, -(1 + q * q + d), 1}, {-d, c}};
            };
            const auto worst = [&](double p) {
                double largest = 0;
                for (const double mu : Interval{-1, edge}.padded(-1e-9).samples(50))
                    largest = std::max(largest, rootModulus(member(p), mu));
                return largest;
            };
            const Characteristic best = member(minimiseOn(0, 1, worst));
            const Characteristic nsm =
                characteristicAt(methodOf({{"method", "nsm"}}), static_cast<std::size_t>(n));
            QCOMPARE(nsm.rho[0], std::pow(n / (n + 3), 2));
            QCOMPARE_NEAR(best.rho[0], nsm.rho[0], 1e-6);
            QCOMPARE_NEAR(best.sigma[1], std::pow((2 * n + 3) / (n + 3), 2), 1e-6);
            QCOMPARE_NEAR(best.sigma[0], 0, 1e-6);
        }
    }

    void rootsComeBackFromTheirPolynomial() {
        QVERIFY(holds([] {
            Polynomial polynomial{.coefficients = {1.0}};
            double largest = 0;
            for (const std::size_t degree = 1 + anyIndex(8); polynomial.degree < degree;) {
                const Complex root = std::polar(
                    anyBetween(0.01, 1.3), 0.7 * static_cast<double>(polynomial.degree) + anyBetween(0, 0.5));
                largest = std::max(largest, std::abs(root));
                for (std::size_t j = ++polynomial.degree + 1; j-- > 0;)
                    polynomial.coefficients[j] =
                        (j > 0 ? polynomial.coefficients[j - 1] : 0.0) - root * polynomial.coefficients[j];
            }
            RC_ASSERT(std::abs(polynomial.rootModulus() - largest) < 1e-9);
            RC_ASSERT(polynomial.rootsWithin(largest * 1.00001) &&
                      !polynomial.rootsWithin(largest * 0.99999));
        }));
    }
};

STEPSCOPE_TEST(AbsoluteStabilityTest)
#include "absolute_stability_test.moc"
